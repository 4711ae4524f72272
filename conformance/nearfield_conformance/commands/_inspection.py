"""The CSV and the plot of `nearfield inspect`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from nearfield.instruments import Component, Scan, Sweep, Trace
from nearfield.instruments.amounts import convert
from nearfield.instruments.gridding import arrange, layers
from nearfield.instruments.summary import frequency_text, frequency_unit
from numpy.typing import NDArray

from ..errors import UsageError

if TYPE_CHECKING:
    from nearfield_reports.plots import Plot

_ROWS_AT_ONCE = 50_000
_MOST_CURVES = 16
_MOST_DRAWN = 4000  # points of a curve: several for each pixel


def csv_text(reading: Sweep | Scan) -> Iterator[str]:
    """The CSV in pieces. A scan's rows carry their position in three more columns."""
    header = "frequency_hz,trace,unit,real,imag"
    if isinstance(reading, Sweep):
        yield f"{header}\n"
        for trace in reading.traces:
            yield from _rows(trace, trace.frequency, None)
    else:
        yield f"{header},x_m,y_m,z_m\n"
        for component in reading.components:
            yield from _rows(component, reading.frequencies, reading.positions)


def _rows(
    item: Trace | Component, frequencies: NDArray[np.float64], positions: NDArray[np.float64] | None
) -> Iterator[str]:
    label = f"{_as_text(item.name)},{item.unit}"
    for start in range(0, item.values.size, _ROWS_AT_ONCE):
        values = item.values.flat[start : start + _ROWS_AT_ONCE]
        point, k = np.divmod(np.arange(start, start + len(values)), max(len(frequencies), 1))
        blank = [""] * len(values)
        columns = [
            _digits(frequencies[k]) if len(frequencies) else blank,
            [label] * len(values),
            _digits(values.real),
            _digits(values.imag) if item.has_phase else blank,
        ]
        if positions is not None:
            columns += [[f"{x:.12g}" for x in axis.tolist()] for axis in positions[point].T]
        yield "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def _digits(values: NDArray[Any]) -> list[str]:
    """The shortest text that reads back as the same number."""
    return [repr(value).removesuffix(".0") for value in (values + 0.0).tolist()]


def _as_text(name: str) -> str:
    """A cell that no spreadsheet takes for a formula, whichever separator it splits at."""
    parts = name.split(";")
    name = ";".join(
        f"'{p}" if p.lstrip(' "').startswith(("=", "+", "-", "@")) else p for p in parts
    )
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',;"') else name


def plot(
    reading: Sweep | Scan, name: str | None, at: str | None, layer: str | None = None
) -> "Plot":
    """A sweep's traces against frequency, or a map of one of a scan's components."""
    if isinstance(reading, Scan):
        return _map(reading, name, at, layer)
    if layer:
        raise UsageError(f"--layer {layer}: {reading.path} is a sweep. Leave --layer out.")
    if at:
        raise UsageError(f"--at {at}: {reading.path} is a sweep, not a scan. Leave --at out.")
    from nearfield_reports.plots import Plot, Series

    measured = [trace for trace in reading.traces if not trace.placeholder] or reading.traces
    traces = [reading.trace(name)] if name else measured
    levels = [_level(trace, trace.values) for trace in traces]
    units = list(dict.fromkeys(unit for _, unit in levels))
    if len(units) > 1 or len(traces) > _MOST_CURVES:
        raise UsageError(
            f"{reading.path}: {len(traces)} traces in {', '.join(units)} do not fit one plot. "
            f'Choose one, as with --trace "{traces[0].name}".'
        )
    low, high = min(t.frequency[0] for t in traces), max(t.frequency[-1] for t in traces)
    scale, hertz = frequency_unit(high)
    series = []
    for trace, (values, _) in zip(traces, levels, strict=True):
        kept = _envelope(values)
        x, y = (trace.frequency[kept] / scale).tolist(), _with_gaps(values[kept])
        series.append(Series(trace.name, x, y, "line" if len(x) > 1 else "points"))
    subject = traces[0].name if len(traces) == 1 else "Value"
    return Plot(
        reading.path.name,
        f"Frequency ({hertz})",
        f"{subject} ({units[0]})" + ", SIMULATED" * reading.simulated,
        series,
        log_x=bool(0 < 100 * low < high),
    )


def _map(scan: Scan, name: str | None, at: str | None, layer: str | None) -> "Plot":
    from nearfield_reports.plots import Map, Plot

    component = scan.component(name or scan.components[0].name)
    size = abs(component.values) if component.has_phase else component.values
    planes = layers(scan.positions)
    if layer is not None:
        points = planes[_nearest_layer([scan.positions[plane[0], 2] for plane in planes], layer)]
    else:
        considered = size if at is None else size[:, _nearest_frequency(scan, at)]
        points = max(planes, key=lambda plane: considered[plane].max())
    grid = arrange(scan.path, scan.positions[points], component.values[points])
    index = int(np.argmax(size[points].max(axis=0))) if at is None else _nearest_frequency(scan, at)
    values, unit = _level(component, grid.values[index])
    where = f" at {frequency_text(scan.frequencies[index])}" if len(scan.frequencies) else ""
    where += f", z = {grid.z * 1e3:g} mm" if len(planes) > 1 else ""
    label = f"{component.name}{where} ({unit})" + ", SIMULATED" * scan.simulated
    x, y = (grid.x * 1e3).tolist(), (grid.y * 1e3).tolist()
    return Plot(
        scan.path.name, "x (mm)", "y (mm)", map=Map(label, x, y, [*map(_with_gaps, values)])
    )


def _nearest_layer(heights: list[float], layer: str) -> int:
    try:
        return int(np.argmin(abs(np.array(heights) - convert(layer, "m"))))
    except ValueError as error:
        remedy = f'Give the z of a layer, such as "{heights[0] * 1e3:g} mm"'
        raise UsageError(f"--layer {layer} {error}. {remedy}.") from None


def _nearest_frequency(scan: Scan, at: str) -> int:
    if not len(scan.frequencies):
        raise UsageError(f"--at {at}: the scan states no frequency. Leave --at out.")
    try:
        return int(np.argmin(abs(scan.frequencies - convert(at, "Hz"))))
    except ValueError as error:
        remedy = 'Give one of the scan\'s frequencies, such as "100 MHz"'
        raise UsageError(f"--at {at} {error}. {remedy}.") from None


def _level(item: Trace | Component, values: NDArray[Any]) -> tuple[NDArray[np.float64], str]:
    """What is drawn: real values as they are, and complex ones as a magnitude in decibels."""
    if not item.has_phase:
        return values, item.unit or "ratio"
    with np.errstate(divide="ignore"):
        return 20 * np.log10(abs(values)), f"dB re 1 {item.unit}" if item.unit else "dB"


def _envelope(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """The points to draw of a long trace: each stretch's lowest and highest, so no peak is lost."""
    if len(values) <= _MOST_DRAWN:
        return np.arange(len(values))
    edges = np.linspace(0, len(values), _MOST_DRAWN // 2 + 1).astype(int)
    stretches = [(start, values[start:end]) for start, end in pairwise(edges)]
    return np.unique(
        [start + pick(part) for start, part in stretches for pick in (np.argmin, np.argmax)]
    )


def _with_gaps(values: NDArray[np.float64]) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]
