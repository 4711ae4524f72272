"""Adapters that offer other people's programs as subjects. Each program is optional."""
