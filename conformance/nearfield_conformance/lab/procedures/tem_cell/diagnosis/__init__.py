"""What the readings can show (`evidence`), and which fault they point to (`faults`)."""
