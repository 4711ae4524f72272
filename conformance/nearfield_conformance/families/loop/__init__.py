"""The doubly loaded loop (Kanda): operations, requirements, figures and planted faults."""
