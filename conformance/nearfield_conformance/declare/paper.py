"""The map from each paper's numbered equations and numeric claims to requirements."""

from dataclasses import dataclass
from typing import Literal

Paper = Literal["Kanda", "Sartori", "Abou-Khousa", "Hirayama"]


@dataclass(frozen=True)
class Claim:
    """One equation or claim: the requirements that test it, or the reason that none does."""

    paper: Paper
    place: str
    content: str
    requirements: tuple[str, ...] = ()
    reason: str = ""


CLAIMS: list[Claim] = []


def covered(paper: Paper, place: str, content: str, *requirements: str) -> None:
    """Map a place such as "eq. 26", "eqs. 3 to 5" or "section III" to requirement ids."""
    CLAIMS.append(Claim(paper, place, content, requirements))


def not_covered(paper: Paper, place: str, content: str, reason: str) -> None:
    """Say why a place has no requirement."""
    CLAIMS.append(Claim(paper, place, content, reason=reason))
