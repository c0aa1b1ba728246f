"""From samples to probabilities, correlations and their standard errors."""
