"""The tables of a result: its points, its budget, and its comparisons."""

import math
from bisect import bisect_left

from . import wording
from .blocks import Table
from .numbers import Scale, rounded, scale, two_figures, typeset, with_uncertainty
from .record import Budget, Result

# Up to this many points are all printed. Of more, a dozen are, and the XML holds the rest.
_ALL_ROWS = 30
_SOME_ROWS = 11


def _shown(result: Result) -> list[int]:
    """Points spread evenly along the axis, logarithmically if it spans decades."""
    count, values = len(result.axis), result.axis.values
    if count <= _ALL_ROWS:
        return list(range(count))
    shares = [step / (_SOME_ROWS - 1) for step in range(_SOME_ROWS)]
    spread = {round(share * (count - 1)) for share in shares}
    if result.axis.unit == "Hz" and values[-1] > 60 * values[0] > 0:
        targets = (values[0] * (values[-1] / values[0]) ** share for share in shares)
        spread = {min(bisect_left(values, target), count - 1) for target in targets}
    return sorted({*spread, result.deciding_point})


def points(result: Result) -> Table:
    """The values, each with its uncertainty and its decision."""
    shown = _shown(result)
    names = [wording.point(result.axis, index) for index in shown]
    if result.axis.labels and len(result.axis) > 1:
        names = [f"{index + 1}. {name}" for index, name in zip(shown, names, strict=True)]
    columns = [(result.axis.name, names), *_value_columns(result, shown)]
    caption = _coverage_caption(result, shown)
    if result.verdict:
        limits = [wording.limits(result, index) for index in shown]
        if len(set(limits)) > 1:
            columns.append(("Tolerance", [wording.limits(result, i, "\n") for i in shown]))
        else:
            caption.insert(0, f"Tolerance: {limits[0]}.")
    if result.decisions:
        chances = [_percent(result.conformance_probability[index]) for index in shown]
        decisions = [wording.VERDICTS[result.decisions[index]].lower() for index in shown]
        columns += [("P\n%", chances), ("Decision", decisions)]
        passed = result.decisions.count("pass")
        caption.append("P is the probability of conformance (JCGM 106).")
        caption += [f"{passed} of {len(result.axis)} points pass."] * (len(result.axis) > 1)
    if len(shown) < len(result.axis):
        caption.append(f"{len(shown)} points are shown; the XML certificate holds all.")
    marked = shown.index(result.deciding_point) if len(shown) > 1 else None
    if marked is not None:
        caption.append(f"The {'least favourable' if result.verdict else 'largest'} is in bold.")
    rows = [list(row) for row in zip(*(cells for _, cells in columns), strict=True)]
    align = "l" + "r" * (len(columns) - 2) + ("l" if result.decisions else "r")
    head = [name.strip() for name, _ in columns]
    wide = tuple(range(len(head))) if len(head) < 6 else (0,)
    return Table(head, rows, align, " ".join(caption), marked, wide)


def _value_columns(result: Result, shown: list[int]) -> list[tuple[str, list[str]]]:
    def cells(values: list[float], expanded: list[float], size: Scale) -> list[str]:
        return [
            rounded(values[i] / size.factor, expanded[i] / size.factor if expanded else None)
            for i in shown
        ]

    def uncertainty(expanded: list[float], size: Scale, decided: bool) -> tuple[str, list[str]]:
        if decided and result.interval_low:
            return f"Interval\n{size.unit}", [_interval(result, i, size) for i in shown]
        return f"U\n{size.unit}", [two_figures(expanded[i] / size.factor) for i in shown]

    expanded = result.measured_expanded
    size = scale(max(abs(result.measured[i]) for i in shown), result.measured_unit)
    columns = [(f"Measured\n{size.unit}", cells(result.measured, expanded, size))]
    if expanded:
        columns.append(uncertainty(expanded, size, decided=not result.nominal))
    if result.nominal:
        columns.append((f"Nominal\n{size.unit}", cells(result.nominal, expanded, size)))
        size = scale(max(abs(result.value[i]) for i in shown), result.unit)
        heading = f"Deviation\n{size.unit}{wording.percent_of(result)}"
        columns.append((heading, cells(result.value, result.expanded, size)))
        if result.expanded:
            columns.append(uncertainty(result.expanded, size, decided=True))
    return columns


def _interval(result: Result, index: int, size: Scale) -> str:
    width = result.expanded[index] / size.factor
    return " to ".join(rounded(end / size.factor, width) for end in result.interval(index))


def _coverage_caption(result: Result, shown: list[int]) -> list[str]:
    if not result.budget:
        return []
    factors = [result.measured_coverage_factor[i] for i in shown]
    caption = []
    if result.interval_low:
        caption.append(wording.monte_carlo_interval(result))
        if not result.nominal:  # there is no column U
            return caption
    else:
        factors += [result.coverage_factor[i] for i in shown]
    low, high = f"{min(factors):.2f}", f"{max(factors):.2f}"
    return [f"k = {low}." if low == high else f"k is from {low} to {high}.", *caption]


def _percent(probability: float) -> str:
    if probability > 0.999:
        return "> 99.9"
    return "< 0.1" if probability < 0.001 else f"{100 * probability:.1f}"


def _dof(dof: float | None) -> str:
    return "\u221e" if dof is None or dof > 1e5 else str(math.floor(dof + 1e-6))


def budget_lines(result: Result, budget: Budget) -> Table:
    """The budget at the deciding point, which ends in U or in the interval that replaces it."""
    size = scale(budget.expanded, result.unit)
    rows = [
        [
            line.source
            + (f"\nacts on {line.applies_to}" if line.applies_to != result.name else ""),
            f"{line.type}, {line.distribution}\n{line.stated}".strip(),
            f"{two_figures(line.standard)} {typeset(line.unit)}".strip(),
            f"{line.sensitivity / size.factor:.3g}"
            if line.contribution > 1e-6 * budget.standard
            else "0",
            rounded(line.contribution / size.factor, budget.standard / size.factor / 10),
            _dof(line.dof),
        ]
        for line in budget.contributions
    ]
    standard, expanded = (two_figures(u / size.factor) for u in (budget.standard, budget.expanded))
    if result.interval_low:
        interval = _interval(result, result.deciding_point, size)
        rows.append(["Combined, to first order", "", "", "", standard, _dof(budget.dof)])
        rows.append(["Coverage interval", "Monte Carlo", "", "", interval, ""])
    else:
        rows.append(["Combined", "", "", "", standard, _dof(budget.dof)])
        rows.append(["Expanded, U", f"k = {budget.coverage_factor:.2f}", "", "", expanded, ""])
    head = [
        "Source",
        "Evaluation",
        "Standard\nuncertainty",
        "Sensitivity",
        f"Contribution\n{size.unit}{wording.percent_of(result)}".strip(),
        "Degrees of\nfreedom",
    ]
    caption = _budget_caption(result, budget, size)
    return Table(head, rows, "llrrrr", caption, len(rows) - 1, wide=(0, 1))


def _budget_caption(result: Result, budget: Budget, size: Scale) -> str:
    subject = "deviation" if result.nominal else "measured value"
    where = wording.place(result.axis, result.deciding_point)
    caption = [f"Uncertainty budget of the {subject} {where}".strip() + "."]
    caption += [
        f"{pair.first} and {pair.second} are correlated by {pair.coefficient:.3f}."
        for pair in budget.correlations
    ]
    check = budget.monte_carlo
    trials = f"{'JCGM 101, ' * check.enough_trials}{check.trials} trials" if check else ""
    if result.interval_low:
        caption.append(wording.monte_carlo_interval(result, trials))
    elif check:
        value, width = result.value[result.deciding_point], budget.expanded
        low, high, start, end = (
            rounded(number / size.factor, width / size.factor)
            for number in (check.low, check.high, value - width, value + width)
        )
        caption.append(
            f"Monte Carlo check ({trials}): {low} to {high} {size.unit}, against {start} to {end} "
            f"{size.unit} from this budget{', which it supports' * check.agrees}."
        )
    return " ".join(caption)


def comparisons(result: Result) -> Table:
    """The result beside those of other laboratories."""
    rows = [
        [
            other.source,
            wording.point(result.axis, other.point),
            wording.measured(result, other.point),
            with_uncertainty(other.value, other.expanded, result.measured_unit),
            f"{other.en:.2f}",
        ]
        for other in result.comparisons
    ]
    caption = "Independent results agree if En is from -1 to 1 (ISO 13528)."
    return Table(["Compared with", "Point", "Here", "There", "En"], rows, "lrrrr", caption)
