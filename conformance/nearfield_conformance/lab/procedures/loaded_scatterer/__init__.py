"""The multiple-loaded wire: the field that it recovers, against a field that is known."""
