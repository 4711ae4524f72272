"""What is true: the four methods in mpmath, written to read like the papers.

Every operation takes one case, and answers to the caller's `mpmath.mp.dps` digits. Arrays go in
as nested sequences and come out as nested lists.
"""

from .domain import DomainError

__all__ = ["DomainError"]
