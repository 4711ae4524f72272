"""The requirements, one file for each physical topic."""
