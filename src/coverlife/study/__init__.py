"""Reading and checking a study. Units are converted here, once."""
