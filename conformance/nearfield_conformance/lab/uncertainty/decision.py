"""Decision rules (ILAC-G8:09/2019), conformance probability (JCGM 106) and En (ISO 13528)."""

import math

import numpy as np
from nearfield_reports.certificate.record import Rule, Verdict
from numpy.typing import ArrayLike, NDArray

# A value that is on a limit in decimal arithmetic may lie a rounding error beyond it in binary.
# Within this share of the limit, it is a tie.
_TIE = 1e-9

_STEPS: dict[Rule, tuple[Verdict, ...]] = {
    "simple": ("pass", "pass", "fail", "fail"),
    "guarded": ("pass", "fail", "fail", "fail"),
    "non-binary": ("pass", "conditional-pass", "conditional-fail", "fail"),
}


def margin(value: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> NDArray[np.float64]:
    """How far a value lies inside its nearer limit. An absent limit is infinite."""
    inside = np.minimum(np.subtract(value, lower), np.subtract(upper, value))
    return np.atleast_1d(inside).astype(float)


def decide(
    rule: Rule,
    value: ArrayLike,
    guard: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    guard_above: ArrayLike | None = None,
) -> list[Verdict]:
    """The decision at each point, for the guard band w = rU. A tie takes the better side.

    For an interval that is not symmetric, `guard` is r times its reach below the value, and
    `guard_above` r times its reach above.
    """
    below = np.asarray(guard, dtype=float)
    above = below if guard_above is None else np.asarray(guard_above, dtype=float)
    low, high = np.subtract(value, below), np.add(value, above)
    tie = _TIE * (np.abs(value) + np.maximum(below, above))
    all_inside = np.minimum(margin(low, lower, upper), margin(high, lower, upper)) + tie >= 0
    value_inside = margin(value, lower, upper) + tie >= 0
    some_inside = np.minimum(high - lower, upper - low) + tie >= 0
    steps = 3 - all_inside.astype(int) - value_inside - some_inside
    return [_STEPS[rule][step] for step in steps]


def conformance_probability(
    value: ArrayLike,
    standard: ArrayLike,
    lower: ArrayLike = -math.inf,
    upper: ArrayLike = math.inf,
    dof: ArrayLike = math.inf,
) -> NDArray[np.float64]:
    """The probability that the true value is within the limits (JCGM 106, 7.4).

    With finite degrees of freedom, Student's distribution takes the place of the normal.
    """
    from scipy.special import stdtr

    spread = np.asarray(standard, dtype=float)
    freedom = np.asarray(dof, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        above, below = np.subtract(upper, value) / spread, np.subtract(lower, value) / spread
    probability = stdtr(freedom, above) - stdtr(freedom, below)
    return np.where(spread > 0, probability, margin(value, lower, upper) >= 0)


def en_number(value: float, expanded: float, other: float, other_expanded: float) -> float:
    """En of two independent results (ISO 13528, 9.7). They agree if |En| is at most 1."""
    return (value - other) / math.hypot(expanded, other_expanded)
