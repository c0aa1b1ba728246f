"""The pages: each study's report, their index, and the validation."""
