"""Where the cases lie: the paper's probe, other wires, and multiports."""
