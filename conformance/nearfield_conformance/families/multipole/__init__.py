"""Large loop antenna calibration (Sartori and others): operations and their requirements."""
