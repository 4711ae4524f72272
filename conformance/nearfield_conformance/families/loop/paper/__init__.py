"""The map of Kanda's paper, and the values that it prints."""
