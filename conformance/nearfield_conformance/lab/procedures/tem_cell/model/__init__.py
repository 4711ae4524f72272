"""From readings to volts (`detectors`), and from those to the results (`responses`)."""
