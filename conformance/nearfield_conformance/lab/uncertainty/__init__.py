"""From a measurement model and a budget to an uncertainty and a decision."""
