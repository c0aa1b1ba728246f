"""The figures, each declared beside its code. Only drawing loads matplotlib."""
