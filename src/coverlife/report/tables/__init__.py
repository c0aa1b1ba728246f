"""The CSV tables, each declared beside its code."""
