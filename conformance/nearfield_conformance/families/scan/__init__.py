"""The Poynting vector from a scan of the magnetic field (Hirayama and others)."""
