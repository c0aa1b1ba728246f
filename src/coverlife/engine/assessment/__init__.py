"""The second level of sampling: structures that might be this one, each with its many spots."""
