"""Published results, set beside those of the shipped studies."""
