"""What inspections found. Each kind is one subclass of Observation, in a file of this folder."""
