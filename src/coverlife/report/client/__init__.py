"""The client's part of a report, in an owner's words."""
