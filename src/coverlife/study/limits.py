"""Limits on what is run. They lie far above real use; past them comes a refusal."""

DIMENSIONS = 20
DIMENSION_VALUES = 100_000
CELLS = 5_000_000
AGES = 10_001
CURVE_POINTS = 2_000_000_000  # cells × ages × limit states
SAMPLES = 2**28
SAMPLES_WITH_SENSITIVITY = 2**24  # ranks need a whole replicate in memory
SEED = 2**53  # a seed on the grid is stored as a float
JOBS = 10_000
FOLLOWED_YEARS = 1000  # of a limit state that is followed year by year
TREATED_YEARS = 1_000
PLUGIN_BYTES = 1_000_000
NAME_LETTERS = 61  # of a dimension
SPOTS = 10_000_000  # of a count
