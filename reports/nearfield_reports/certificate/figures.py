"""The plots of a result, with its uncertainty, tolerance limits and guard bands."""

import math
from collections.abc import Sequence

from msgspec.structs import replace

from ..plots import Band, Plot, Series
from .numbers import scale, typeset
from .record import Axis, Result
from .wording import percent_of

_BINS = 300  # about the width of a printed plot in distinguishable columns


def result_plots(result: Result, guard_factor: float) -> list[Plot]:
    """The decided value, and the measured one beside its nominal where that varies."""
    if len(result.axis) < 2:
        return []
    kept = sorted({*_extremes(result.value), result.deciding_point})
    x, x_label, log_x = _abscissa(result.axis, kept)
    size = scale(max(map(abs, result.value)), result.unit)

    def picked(values: list[float], factor: float = size.factor) -> list[float]:
        return [values[index] / factor for index in kept] if values else []

    name = "Deviation" if result.nominal else "Measured"
    value = picked(result.value)
    # How far the interval reaches below and above each value.
    below = above = picked(result.expanded)
    if result.interval_low:
        below = _shifted(value, picked(result.interval_low), -1)
        above = _shifted(picked(result.interval_high), value, -1)
    scattered = bool(result.axis.labels) or x != sorted(x)
    series = [Series(name, x, list(value), "points" if scattered or len(x) < 12 else "line")]
    bands = []
    if result.expanded:
        low, high = _shifted(value, below, -1), _shifted(value, above, 1)
        spread = _bars if result.axis.labels else _ordered
        label = "Monte Carlo interval" if result.interval_low else "Expanded uncertainty U"
        bands.append(Band(label, *spread(x, low, high)))
    sides = (result.lower, below, 1), (result.upper, above, -1)
    limits = [(picked(limit), reach, sign) for limit, reach, sign in sides if limit]
    if limits:
        # Both limits make one curve with a gap, so that the legend has one entry.
        edges = [
            _ordered(x, limit, _shifted(limit, reach or limit, sign * guard_factor))
            for limit, reach, sign in limits
        ]
        along, outer, inner = (
            [number for edge in edges for number in (*edge[part], math.nan)] for part in range(3)
        )
        series.append(Series("Tolerance limit", along, list(outer), "dashed"))
        if result.expanded and guard_factor:
            series.append(Series("Acceptance limit", along, list(inner), "dashed"))
            bands.append(Band("Guard band", along, outer, inner))
    title = f"{result.title}: deviation from nominal" if result.nominal else result.title
    y_label = _heading(name, size.unit) + percent_of(result)
    plots = [Plot(title, x_label, y_label, series, bands, log_x=log_x)]
    if len(set(result.nominal)) > 1:
        own = scale(max(map(abs, result.measured)), result.measured_unit)
        curves = [
            Series("Measured", x, list(picked(result.measured, own.factor)), series[0].style),
            Series(
                "Nominal",
                x,
                list(picked(result.nominal, own.factor)),
                "points" if scattered else "dashed",
            ),
        ]
        label = _heading("Value", own.unit)
        plots.insert(0, Plot(result.title, x_label, label, curves, log_x=log_x))
    return plots


def for_print(plot: Plot) -> Plot:
    """A procedure's own plot, with typeset units and no more points than can be seen."""
    series = []
    for curve in plot.series:
        kept = _extremes([value or 0.0 for value in curve.y])
        series.append(replace(curve, x=[curve.x[i] for i in kept], y=[curve.y[i] for i in kept]))
    shown = replace(plot.map, label=typeset(plot.map.label)) if plot.map else None
    return replace(plot, series=series, map=shown, y_label=typeset(plot.y_label))


def _extremes(values: Sequence[float]) -> list[int]:
    """The indices of the ends, and of the least and the greatest value in each bin."""
    if len(values) <= 2 * _BINS:
        return list(range(len(values)))
    kept, start = {0, len(values) - 1}, 0
    while start < len(values):
        # The first bins are narrow, since a logarithmic axis spreads them out.
        end = min(len(values), start + 1 + min(len(values) // _BINS, start // 30))
        span = range(start, end)
        kept |= {min(span, key=values.__getitem__), max(span, key=values.__getitem__)}
        start = end
    return sorted(kept)


def _abscissa(axis: Axis, kept: list[int]) -> tuple[list[float], str, bool]:
    if axis.labels:
        return [index + 1.0 for index in kept], f"{axis.name}, by number", False
    low, high = min(axis.values), max(axis.values)
    size = scale(max(-low, high), axis.unit)
    x = [axis.values[index] / size.factor for index in kept]
    return x, _heading(axis.name, size.unit), axis.unit == "Hz" and high > 60 * low > 0


def _heading(name: str, unit: str) -> str:
    return f"{name} in {unit}" if unit else name


def _shifted(values: list[float], by: list[float], factor: float) -> list[float]:
    return [value + factor * step for value, step in zip(values, by, strict=True)]


def _bars(
    x: list[float], low: list[float], high: list[float]
) -> tuple[list[float], list[float], list[float]]:
    """A separate bar for each point, since nothing lies between two named ones."""
    along = [place + side for place in x for side in (-0.12, 0.12, math.nan)]
    return along, [y for y in low for _ in range(3)], [y for y in high for _ in range(3)]


def _ordered(
    x: list[float], first: list[float], second: list[float]
) -> tuple[list[float], list[float], list[float]]:
    order = sorted(range(len(x)), key=x.__getitem__)
    return [x[i] for i in order], [first[i] for i in order], [second[i] for i in order]
