"""The loop's requirements, one file for each physical topic."""
