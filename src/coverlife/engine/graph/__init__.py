"""A cell's quantities as a graph of array operations."""
