"""The random numbers: scores in blocks, the factors of uncertain inputs, and importance."""
