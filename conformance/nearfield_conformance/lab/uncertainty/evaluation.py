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
from .influences import correlation_matrix
from .propagation import Estimate, Propagation, Reals, coverage_factor

# The linear interval stands if neither end of the Monte Carlo interval lies further out than this
# share of U, about what stating U to one figure would hide (JCGM 101, 8.2), plus sampling error.
_AGREEMENT = 0.1


class NotFiniteError(Exception):
    """The recordings give a quantity no value at some point."""


@dataclass(frozen=True)
class Policy:
    """How the laboratory decides."""

    rule: Rule
    guard_factor: float
    coverage: float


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
    k, measured_k = (coverage_factor(e.dof, policy.coverage) for e in (decided, measured))
    expanded = k * decided.standard
    guard = expanded * (0.0 if policy.rule == "simple" else policy.guard_factor)
    decisions: list[Verdict] = []
    probability = np.empty(0)
    point = int(np.argmax(np.abs(decided.value)))
    if limited:
        ranks = np.zeros(finite.size)
        if budgeted:
            decisions = decision.decide(policy.rule, decided.value, guard, lower, upper)
            ranks = np.array([BEST_TO_WORST.index(verdict) for verdict in decisions])
            probability = decision.conformance_probability(
                decided.value, decided.standard, lower, upper, decided.dof
            )
        room = decision.margin(decided.value, lower, upper) - guard
        point = int(np.lexsort((room, -ranks))[0])

    def listed(values: Any, known: bool) -> list[float]:
        return list(values.tolist()) if known else []

    result = Result(
        name=quantity.name,
        title=quantity.title,
        axis=quantity.axis,
        measured_unit=quantity.unit,
        measured=measured.value.tolist(),
        measured_expanded=listed(measured_k * measured.standard, budgeted),
        measured_coverage_factor=listed(measured_k, budgeted),
        nominal=listed(propagation.nominal, quantity.nominal is not None),
        unit=_decided_unit(propagation),
        value=decided.value.tolist(),
        expanded=listed(expanded, budgeted),
        coverage_factor=listed(k, budgeted),
        lower=listed(lower, quantity.lower is not None),
        upper=listed(upper, quantity.upper is not None),
        decisions=decisions,
        conformance_probability=probability.tolist(),
        deciding_point=point,
        budget=_budget(propagation, decided, point, policy.coverage) if budgeted else None,
        comparisons=[],
        verdict=worst(decisions) if limited else None,
    )
    beyond = "fail" in decision.decide("simple", decided.value, 0.0, lower, upper)
    findings = _advice(result, quantity.fault, beyond, guard[point])
    return result, findings + _check_linearity(result, policy, lower[point], upper[point])


def _decided_unit(propagation: Propagation) -> str:
    quantity = propagation.quantity
    if quantity.relative:
        return "%"
    return "dB" if quantity.nominal and quantity.unit.startswith("dB") else quantity.unit


def _budget(propagation: Propagation, decided: Estimate, point: int, coverage: float) -> Budget:
    influences, parts = propagation.influences, decided.contributions[:, point]
    standard, dof = propagation.combine_with_gtc(parts)
    dof = dof if standard else math.inf
    k = float(coverage_factor(dof, coverage))
    contributions = [
        Contribution(
            source=influence.name,
            type=influence.entry.type,
            distribution=influence.entry.distribution,
            stated=influence.entry.stated,
            applies_to=", ".join(influence.on_inputs) or propagation.quantity.name,
            standard=(size := influence.entry.standard.number),
            unit=influence.entry.standard.unit,
            sensitivity=part / size if size else 0.0,
            contribution=abs(part),
            dof=_finite(influence.entry.dof),
        )
        for influence, part in zip(influences, parts.tolist(), strict=True)
    ]
    matrix = correlation_matrix(influences)
    correlations = [
        Correlation(influences[row].name, influences[column].name, float(matrix[row, column]))
        for row, column in np.argwhere(np.triu(matrix, 1))
    ]
    try:
        draws = propagation.monte_carlo(point)
    except ValueError:  # a draw left the model's domain
        draws = np.array([math.nan])
    check = _cross_check(draws, decided.value[point], k * standard, coverage)
    return Budget(contributions, correlations, standard, _finite(dof), k, k * standard, check)


def _cross_check(draws: Reals, value: float, expanded: float, coverage: float) -> MonteCarlo | None:
    if not np.isfinite(draws).all():
        return None
    low, high = np.quantile(draws, [(1 - coverage) / 2, (1 + coverage) / 2]).tolist()
    # Three standard errors of a normal 2.3 % quantile, as a share of U.
    sampling = 3 * 1.4 / math.sqrt(draws.size)
    reach = expanded * (1 + _AGREEMENT + sampling) + 1e-12 * abs(value)
    return MonteCarlo(draws.size, low, high, bool(value - reach <= low and high <= value + reach))


def _finite(dof: float) -> float | None:
    return float(dof) if math.isfinite(dof) else None


def _advice(result: Result, fault: str, beyond: bool, guard: float) -> list[Finding]:
    if result.verdict in (None, "pass"):
        return []
    point, budget = result.deciding_point, result.budget
    if budget is None:
        text = (
            f"{result.title} has no uncertainty budget, so it gets no conformity statement. "
            "Add a [[measurement.uncertainty]] for the instrument that measured it. A line of "
            "size zero, or one that moves only the nominal value, does not count."
        )
        return [Finding("doubt", text), *([Finding("warning", fault)] if beyond and fault else [])]
    value = wording.decided(result, point)
    verb = "deviates by" if result.nominal else "is"
    found = f"{result.title} {verb} {value} {wording.place(result.axis, point)}".strip()
    if beyond:
        allowed = wording.limits(result, point)
        return [Finding("fault", f"{fault} {found}; allowed: {allowed}.".strip())]
    largest = max(budget.contributions, key=lambda line: line.contribution)
    remedy = "Adjust the item, or reduce"
    if result.lower and result.upper and 2 * guard > result.upper[point] - result.lower[point]:
        remedy = "The guard bands overlap, so no item could pass: reduce"
    text = (
        f"{found}. That is within the limit, but not by the guard band. "
        f'{remedy} the largest source of uncertainty, "{largest.source}".'
    )
    return [Finding("warning", text)]


def _check_linearity(result: Result, policy: Policy, lower: float, upper: float) -> list[Finding]:
    """A pass must survive the Monte Carlo interval, where that is the wider one."""
    if result.budget is None:
        return []
    check, value = result.budget.monte_carlo, result.value[result.deciding_point]
    if check is None:
        text = "the Monte Carlo trials left the model's domain, so U was not cross-checked"
        return [Finding("warning", f"{result.title}: {text}.")]
    if check.agrees:
        return []
    text = (
        f"{result.title}: the Monte Carlo interval, {check.low:.4g} to {check.high:.4g} "
        f"{result.unit}, is wider than the first-order one, so U understates the uncertainty."
    )
    guarded = [value + policy.guard_factor * (end - value) for end in (check.low, check.high)]
    passed = result.verdict == "pass" and policy.rule != "simple"
    if passed and (guarded[0] < lower or guarded[1] > upper):
        return [Finding("doubt", f"{text} It reaches past the limit: the pass is withheld.")]
    return [Finding("warning", text)]
