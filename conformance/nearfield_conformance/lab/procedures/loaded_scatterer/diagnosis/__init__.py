"""What the known field predicts, and which fault explains a departure from that."""
