"""The rules that join several arguments, and the drawing that keeps them."""
