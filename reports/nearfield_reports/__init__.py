"""The result record, and every view of it. Internal to the suite."""
