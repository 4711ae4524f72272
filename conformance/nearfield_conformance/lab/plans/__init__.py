"""A laboratory's plan, and the recordings that it names."""
