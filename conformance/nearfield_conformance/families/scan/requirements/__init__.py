"""The scan family's requirements, one file for each physical topic."""
