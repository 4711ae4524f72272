"""Compare a result with another laboratory's, by En."""

import numpy as np
from msgspec.structs import replace
from nearfield.instruments.amounts import convert
from nearfield_reports.certificate.record import Comparison, Finding, Result

from ..plans.keys import Table, fold
from .decision import en_number


def compare(table: Table, results: list[Result]) -> Finding:
    """Add one `[[measurement.comparison]]` to its result in `results`."""
    names = [result.name for result in results]
    wanted = fold(table["quantity"] or names[0])
    if wanted not in map(fold, names):
        table.refuse("quantity", f"must be one of: {', '.join(names)}")
    index = [fold(name) for name in names].index(wanted)
    result = results[index]
    if result.budget is None:
        table.refuse("source", f"cannot be compared, since {result.name} has no budget")
    point = _point(table, result)
    value, expanded = (table[key].to(result.measured_unit) for key in ("value", "expanded"))
    if value is None:
        table.refuse("value", f"must be in {result.measured_unit}")
    if expanded is None and (percent := table["expanded"].to("%")):
        expanded = abs(value) * percent / 100
    if expanded is None or expanded <= 0:
        table.refuse("expanded", f"must be above zero, in {result.measured_unit} or %")
    en = en_number(result.measured[point], result.measured_expanded[point], value, expanded)
    comparison = Comparison(table["source"], point, value, expanded, en)
    results[index] = replace(result, comparisons=[*result.comparisons, comparison])
    agrees = abs(en) <= 1
    text = f"{result.title} {'agrees' if agrees else 'disagrees'} with {table['source']}"
    return Finding("note" if agrees else "warning", f"{text}: En = {en:.2f}.")


def _point(table: Table, result: Result) -> int:
    axis = result.axis
    if table["at"] is None:
        if len(axis) > 1:
            table.refuse("at", f"is missing. Say at which {axis.name.lower()} to compare")
        return 0
    if axis.labels:
        labels = [fold(label) for label in axis.labels]
        if fold(table["at"]) not in labels:
            table.refuse("at", f"must be one of: {', '.join(axis.labels[:20])}")
        return labels.index(fold(table["at"]))
    try:
        wanted = convert(table["at"], axis.unit)
    except ValueError as error:
        table.refuse("at", str(error))
    if not min(axis.values) <= wanted <= max(axis.values):
        table.refuse("at", "lies outside the measured range")
    return int(np.argmin(np.abs(np.array(axis.values) - wanted)))
