"""Users' files: text, units, YAML, tables and profiles. Nothing here knows of studies."""
