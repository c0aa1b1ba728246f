"""What is worked out from cubes and from measurements."""
