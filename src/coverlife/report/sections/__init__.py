"""The sections of a report. Each takes its numbers from the `Answer`, and works out none."""
