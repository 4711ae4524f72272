"""The consistency of a scanner between two planes."""
