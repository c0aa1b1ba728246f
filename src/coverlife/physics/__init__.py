"""Quantities, models and distributions, in working units. NumPy and SciPy only."""
