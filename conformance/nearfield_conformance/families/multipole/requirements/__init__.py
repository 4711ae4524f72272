"""The requirements on the operations, one file for each physical topic."""
