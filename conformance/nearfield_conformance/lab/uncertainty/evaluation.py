"""From a procedure's quantity to a result: uncertainty, decision, and what to do about it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield_reports.certificate import wording
from nearfield_reports.certificate.record import (
    BEST_TO_WORST,
    Budget,
    Contribution,
    Correlation,
    Finding,
    MonteCarlo,
    Result,
    Rule,
    Verdict,
    worst,
)

from . import decision
from .influences import Influence, correlation_matrix
from .intervals import Interval, Intervals
from .propagation import Estimate, Propagation, Reals, coverage_factor


class NotFiniteError(Exception):
    """The recordings give a quantity no value at some point."""


@dataclass(frozen=True)
class Policy:
    """How the laboratory decides."""

    rule: Rule
    guard_factor: float
    coverage: float

    @property
    def guard(self) -> float:
        """The guard band, as a multiple of U."""
        return 0.0 if self.rule == "simple" else self.guard_factor


def evaluate(propagation: Propagation, policy: Policy) -> tuple[Result, list[Finding]]:
    """The result of one quantity, and what the reader should know about it."""
    measured, decided = propagation.linear()
    quantity, budgeted = propagation.quantity, propagation.has_budget(measured)
    finite = np.isfinite(decided.value) & np.isfinite(decided.standard + measured.standard)
    if not finite.all():
        where = wording.place(quantity.axis, int(np.argmin(finite)))
        raise NotFiniteError(f"gives no finite value of {quantity.name} {where}".strip())
    lower, upper = (
        np.broadcast_to(np.ravel(absent if limit is None else limit), finite.size).astype(float)
        for limit, absent in ((quantity.lower, -math.inf), (quantity.upper, math.inf))
    )
    limited = quantity.lower is not None or quantity.upper is not None
    intervals = Intervals(propagation, (measured, decided), policy.coverage, (lower, upper))

    def decide() -> tuple[list[Verdict], int]:
        if not limited:
            return [], int(np.argmax(np.abs(decided.value)))
        return _decide(intervals.decided, policy, lower, upper)

    decisions, point = decide()
    # The trials may widen the intervals, and so make another point the least favourable.
    while budgeted and not intervals.is_checked_at(point):
        intervals.check_at(point)
        decisions, point = decide()
    budgeted &= intervals.is_bounded  # a U that the trials refute is not reported
    from_trials = budgeted and intervals.from_trials
    budget = None
    if budgeted:
        budget = _budget(propagation, decided, point, policy.coverage, intervals.check_at(point))
    else:
        decisions = []

    def listed(values: Any, known: bool) -> list[float]:
        return list(values.tolist()) if known else []

    result = Result(
        name=quantity.name,
        title=quantity.title,
        axis=quantity.axis,
        measured_unit=quantity.unit,
        measured=measured.value.tolist(),
        measured_expanded=listed(intervals.measured.expanded, budgeted),
        measured_coverage_factor=listed(intervals.measured.factor, budgeted),
        nominal=listed(propagation.nominal, quantity.nominal is not None),
        unit=_decided_unit(propagation),
        value=decided.value.tolist(),
        expanded=listed(intervals.decided.expanded, budgeted),
        coverage_factor=listed(intervals.decided.factor, budgeted),
        lower=listed(lower, quantity.lower is not None),
        upper=listed(upper, quantity.upper is not None),
        decisions=decisions,
        conformance_probability=listed(intervals.conforming, bool(decisions)),
        deciding_point=point,
        budget=budget,
        comparisons=[],
        verdict=worst(decisions) if limited else None,
        interval_low=listed(decided.value - intervals.decided.below, from_trials),
        interval_high=listed(decided.value + intervals.decided.above, from_trials),
        stated_limits=quantity.stated_limits,
    )
    beyond = "fail" in decision.decide("simple", decided.value, 0.0, lower, upper)
    if not intervals.is_bounded:
        return result, [_unbounded(result)]
    return result, _advice(result, quantity.fault, beyond, policy)


def _decide(
    interval: Interval, policy: Policy, lower: Reals, upper: Reals
) -> tuple[list[Verdict], int]:
    """The decision at each point, and the least favourable point."""
    value, below, above = (
        interval.value,
        policy.guard * interval.below,
        policy.guard * interval.above,
    )
    decisions = decision.decide(policy.rule, value, below, lower, upper, guard_above=above)
    ranks = np.array([BEST_TO_WORST.index(verdict) for verdict in decisions])
    room = np.minimum(value - below - lower, upper - value - above)
    return decisions, int(np.lexsort((room, -ranks))[0])


def _decided_unit(propagation: Propagation) -> str:
    quantity = propagation.quantity
    if quantity.relative:
        return "%"
    return "dB" if quantity.nominal and quantity.unit.startswith("dB") else quantity.unit


def _budget(
    propagation: Propagation,
    decided: Estimate,
    point: int,
    coverage: float,
    check: MonteCarlo,
) -> Budget:
    influences, parts = propagation.influences, decided.contributions[:, point]
    standard, dof = propagation.combine_with_gtc(parts)
    dof = dof if standard else math.inf
    k = float(coverage_factor(dof, coverage))
    # An analyser's term has several independent errors under one name, which make one line.
    lines: dict[tuple[str, int], list[tuple[Influence, float]]] = {}
    for influence, part in zip(influences, parts.tolist(), strict=True):
        lines.setdefault((influence.name, id(influence.entry)), []).append((influence, part))
    contributions = [_contribution(line, propagation.quantity.name) for line in lines.values()]
    matrix = correlation_matrix(influences)
    correlations = [
        Correlation(influences[row].name, influences[column].name, float(matrix[row, column]))
        for row, column in np.argwhere(np.triu(matrix, 1))
    ]
    return Budget(contributions, correlations, standard, _finite(dof), k, k * standard, check)


def _contribution(line: list[tuple[Influence, float]], result_name: str) -> Contribution:
    first, part = line[0]
    if len(line) > 1:
        part = math.hypot(*(each for _, each in line))
    entry = first.entry
    inputs = list(dict.fromkeys(name for influence, _ in line for name in influence.on_inputs))
    basis = first.basis.get(inputs[0] if inputs else result_name)
    target = ", ".join(inputs) or result_name
    if entry.correction is not None:
        target = f"the {entry.applies_to or 'transmission'} of a correction to {target}"
    return Contribution(
        source=first.name,
        type=entry.type,
        distribution=entry.distribution,
        stated=f"{entry.stated}, {basis}" if basis else entry.stated,
        applies_to=target,
        standard=entry.standard.number,
        unit=entry.standard.unit,
        sensitivity=part / entry.standard.number if entry.standard.number else 0.0,
        contribution=abs(part),
        dof=_finite(entry.dof),
    )


def _finite(dof: float) -> float | None:
    return float(dof) if math.isfinite(dof) else None


def _unbounded(result: Result) -> Finding:
    return Finding.of(
        "doubt",
        f"{result.title} has no coverage interval: the budget allows values for which the "
        "measurement model has no meaning.",
        "Look for a line that is as large as the value that it acts on, or has too few readings.",
    )


def _advice(result: Result, fault: str, beyond: bool, policy: Policy) -> list[Finding]:
    if result.verdict in (None, "pass"):
        return []
    point, budget = result.deciding_point, result.budget
    if budget is None:
        doubt = Finding.of(
            "doubt",
            f"{result.title} has no uncertainty budget, so it gets no conformity statement. A "
            "line of size zero, or one that moves only the nominal value, does not count.",
            "Add a [[measurement.uncertainty]] for the instrument that measured it.",
        )
        return [doubt, *([Finding.of("warning", "", fault)] if beyond and fault else [])]
    value = wording.decided(result, point)
    verb = "deviates by" if result.nominal else "is"
    found = f"{result.title} {verb} {value} {wording.place(result.axis, point)}".strip()
    if beyond:
        return [Finding.of("fault", f"{found}; allowed: {wording.limits(result, point)}.", fault)]
    fact = f"{found}. That is within the limit, but not by the guard band."
    low, high = result.interval(point)
    remedy = "Adjust the item, or reduce"
    width = result.upper[point] - result.lower[point] if result.lower and result.upper else math.inf
    if policy.guard * (high - low) > width:
        fact += " The guard bands overlap, so no item could pass."
        remedy = "Reduce"
    largest = max(budget.contributions, key=lambda line: line.contribution)
    advice = f'{remedy} the largest source of uncertainty, "{largest.source}".'
    return [Finding.of("warning", fact, advice)]
