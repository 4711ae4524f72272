"""A single-turn loop's inductance from a sweep, against Kanda's eq. 26."""
