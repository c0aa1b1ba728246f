"""The shape of a study file, before its numbers and names are read."""
