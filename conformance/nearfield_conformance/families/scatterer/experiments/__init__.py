"""Simulated measurements run on a subject, with the limits and checks that go with them."""
