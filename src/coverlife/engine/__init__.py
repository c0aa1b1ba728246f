"""Sampling, the graph of quantities, and the estimators."""
