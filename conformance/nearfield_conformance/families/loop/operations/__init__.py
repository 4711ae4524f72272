"""What a subject may offer: the loop itself, and the sensor built from it."""
