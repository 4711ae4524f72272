"""The calibration of the multipole loops by two known sources."""
