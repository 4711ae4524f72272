"""What was understood of a file, in a few lines for a person to check."""

from collections.abc import Sequence

from .errors import ReadError
from .gridding import arrange, layers
from .model import Component, Reals, Scan, Sweep, Trace

_MOST_LISTED = 40  # traces or warnings


def of_sweep(sweep: Sweep) -> str:
    """The reference impedance, a row for each trace, and the warnings."""
    facts = [f"reference impedance: {reference}"] if (reference := sweep._reference) else []
    rows = [
        (trace.name, str(len(trace.values)), _span(trace.frequency), *_value_cells(trace))
        for trace in sweep.traces[:_MOST_LISTED]
    ]
    table = _table([("trace", "points", "frequency", "unit", "phase", "range"), *rows])
    return _joined(sweep, facts, table + _unlisted(sweep.traces))


def of_scan(scan: Scan) -> str:
    """The grid, the frequencies, a row for each component, and the warnings."""
    facts = [f"points: {len(scan.positions)}, {_shape(scan)}"]
    for axis, millimetres in zip("xyz", scan.positions.T * 1e3, strict=True):
        facts.append(f"{axis}: {_from_to(f'{millimetres.min():g}', f'{millimetres.max():g}')} mm")
    if len(scan.frequencies):
        facts.append(f"frequencies: {len(scan.frequencies)}, {_span(scan.frequencies)}")
    else:
        facts.append("frequencies: not stated")
    rows = [(part.name, *_value_cells(part)) for part in scan.components[:_MOST_LISTED]]
    table = _table([("component", "unit", "phase", "range"), *rows])
    return _joined(scan, facts, table + _unlisted(scan.components))


def _shape(scan: Scan) -> str:
    planes = [scan.positions[points] for points in layers(scan.positions)]
    try:
        grids = (arrange(scan.path, plane, plane[:, :1]) for plane in planes)
        sizes = {f"{len(grid.x)} by {len(grid.y)}" for grid in grids}
    except ReadError:
        sizes = set()
    if len(sizes) != 1:
        return "not a full grid in one plane"
    if len(planes) == 1:
        return f"a grid of {sizes.pop()}"
    if len(planes) == len(scan.positions):
        return "one at each height"
    return f"a volume of {len(planes)} layers, each a grid of {sizes.pop()}"


def frequency_unit(frequency: float) -> tuple[float, str]:
    """The unit that suits a frequency: its size in hertz, and its name."""
    units = ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"))
    return next(((size, name) for size, name in units if frequency >= size), (1.0, "Hz"))


def frequency_text(frequency: float) -> str:
    """Such as "13.56 MHz"."""
    size, name = frequency_unit(frequency)
    return f"{frequency / size:.9g} {name}"


def _joined(reading: Sweep | Scan, facts: list[str], table: list[str]) -> str:
    mark = ", SIMULATED" if reading.simulated else ""
    lines = [f"{reading.path}: {reading.kind}{mark}", *facts, "", *table]
    if reading.warnings:
        lines += ["", *(f"warning: {warning}" for warning in reading.warnings[:_MOST_LISTED])]
    return "\n".join(lines + _unlisted(reading.warnings))


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _unlisted(items: Sequence[object]) -> list[str]:
    if len(items) <= _MOST_LISTED:
        return []
    return [f"and {len(items) - _MOST_LISTED} more; `nearfield inspect --csv` prints them all"]


def _value_cells(item: Trace | Component) -> tuple[str, str, str]:
    """The unit, whether there is phase, and the range."""
    unit = item.unit or "ratio"
    if item.has_phase:
        sizes = abs(item.values)
        return unit, "yes", f"magnitude {sizes.min():.5g} to {sizes.max():.5g}"
    return unit, "no", f"{item.values.min():.5g} to {item.values.max():.5g}"


def _span(frequencies: Reals) -> str:
    return _from_to(frequency_text(frequencies[0]), frequency_text(frequencies[-1]))


def _from_to(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"
