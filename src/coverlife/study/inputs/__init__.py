"""One input: its fields as written, presets and readings, and the law that they make."""
