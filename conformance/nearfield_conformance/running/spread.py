"""Keep enough of a requirement's cases to show where in the domain its error lies."""

import cmath
from collections.abc import Sequence

from nearfield_reports.record import Spread

from ..declare.operation import Operation
from .trial import Trial

_KEPT = 60
_WORST_KEPT = 15


def coordinates(operation: Operation, trials: Sequence[Trial]) -> dict[str, list[float]]:
    """Each scalar input or derived quantity that all the cases have and that varies."""
    points = [operation.quantities(trial.case.inputs) for trial in trials]
    columns: dict[str, list[float]] = {}
    for name in points[0]:
        values = [point.get(name) for point in points]
        numbers = [v for v in values if isinstance(v, int | float | complex) and cmath.isfinite(v)]
        if len(numbers) == len(values) and len(set(numbers)) > 1:
            if any(isinstance(number, complex) for number in numbers):
                columns[f"|{name}|"] = [float(abs(number)) for number in numbers]
            else:
                columns[name] = [float(number.real) for number in numbers]
    return columns


def spread_of(operation: Operation, trials: Sequence[Trial]) -> Spread:
    """The worst cases and an even sample of the rest."""
    columns = coordinates(operation, trials)
    if not columns:
        return Spread()
    shares = [trial.share for trial in trials]
    kept = sorted(
        {
            *sorted(range(len(shares)), key=lambda index: -shares[index])[:_WORST_KEPT],
            *range(0, len(shares), -(-len(shares) // _KEPT)),
        }
    )
    return Spread(
        {name: [float(f"{column[i]:.3g}") for i in kept] for name, column in columns.items()},
        [float(f"{shares[i]:.3g}") for i in kept],
    )
