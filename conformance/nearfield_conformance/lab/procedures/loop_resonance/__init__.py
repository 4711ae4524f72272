"""A loop's resonance from a sweep, against a stated frequency or its tuning capacitor."""
