"""What inspections found: its kinds, and how it is read for each cell."""
