"""Limits on what is read. They lie far above real use; past them comes a refusal."""

STUDY_BYTES = 1_000_000
NESTING = 20
YAML_VALUES = 200_000  # after aliases are expanded
LIST_VALUES = 100_000
TABLE_BYTES = 50_000_000
WORKBOOK_BYTES = 200_000_000  # of an xlsx file once unpacked
TABLE_ROWS = 1_000_000
TABLE_COLUMNS = 1000
PROFILES = 2000
