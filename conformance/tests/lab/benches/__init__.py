"""Simulated benches that share no code with the project, one module for each procedure.

Their physics comes from nec2c and from closed forms written here. Each module has
`drawn(random, corrected)`: a healthy bench with every error that its budget states drawn anew,
and with a cable, pad or amplifier in the chain if `corrected`. `interval_coverage.py` runs those.
"""
