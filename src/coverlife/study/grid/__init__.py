"""The grid: its dimensions, and what each cell gets."""
