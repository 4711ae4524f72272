"""The procedure: `steps` has `run`, and the other modules serve that."""

from .steps import PROCEDURE

__all__ = ["PROCEDURE"]
