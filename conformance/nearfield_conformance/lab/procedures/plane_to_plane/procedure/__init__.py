"""The procedure: `steps` has its keys and `run`, and the other modules serve that."""

from .steps import PROCEDURE

__all__ = ["PROCEDURE"]
