"""A scanner over a wire above ground: H, E and the Poynting vector, with probe calibration."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import scan
from nearfield.instruments import Scan
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot
from numpy.typing import NDArray

from ...plans.channels import frequency_index
from ...plans.keys import FILE, TEXT, Key, quantity, several
from ...plans.measurement import Measurement
from ...uncertainty.first_order import SMALL, TRIALS, first_order
from ...uncertainty.quantities import Input, Model, Quantity, over, values_of
from ..citations import HIRAYAMA
from ..declaration import Outcome, Procedure
from ..planes import level, map_plot
from ..suspects import blame
from .diagnosis import diagnose
from .example import example
from .model import Line, Probes
from .scans import Volume, probe_names, read_volume

# Correcting for E and then taking the curl reaches this many steps along x.
_REACH = 3

KEYS = (
    Key(
        "recording",
        several(FILE),
        "Hx, Hy and Hz with phase, on an even grid of at least 7 x 3 x 3 points, in one file or "
        "several. The line runs along y at x = 0, and z counts from the ground plane.",
        "line.csv",
    ),
    Key(
        "components",
        several(TEXT, 3),
        "The three probes' columns, if not Hx, Hy and Hz.",
        ["S21", "S31", "S41"],
        optional=True,
    ),
    Key("frequency", quantity("Hz"), "The frequency to evaluate.", "3 GHz"),
    Key("wire_radius", quantity("m"), "Half the diameter of the line's wire.", "1.05 mm"),
    Key("line_height", quantity("m"), "Of the wire's axis above the ground plane.", "1.437 mm"),
    Key("line_power", quantity("W"), "What the matched line carries towards +y.", "10 mW"),
    Key(
        "calibration",
        several(FILE),
        "Three or more further scans of the line, turned about x = y = 0. Without them the "
        "recording must be in A/m, as peak values.",
        ["turned-000.csv", "turned-090.csv", "turned-180.csv"],
        optional=True,
    ),
    Key(
        "calibration_angles",
        several(quantity("deg", signed=True)),
        "How far the line is turned in each, from x towards y.",
        ["0 deg", "90 deg", "180 deg"],
        optional=True,
    ),
    Key(
        "dynamic_range",
        quantity("dB"),
        "Points are decided down to this far below the line's peak H.",
        "10 dB",
        default="10 dB",
    ),
    Key("h_tolerance", quantity("dB"), "Of the size of H.", "1 dB"),
    Key("e_tolerance", quantity("dB"), "Of the size of E.", "2 dB"),
    Key("power_tolerance", quantity("%"), "Of the power density along the line.", "30 %"),
    Key(
        "angle_tolerance",
        quantity("deg"),
        "Of the direction in which the power flows.",
        "10 deg",
        optional=True,
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Decide the cut across the line at the middle of the scan, and map the middle plane."""
    count = len(measurement["recording"])
    scans = [measurement.scan("recording", index) for index in range(count)]
    parts = [part for found in scans for part in found.components]
    names = [name.casefold() for name in probe_names(measurement)]
    probed = [part for part in parts if part.name.casefold() in names]
    if not all(part.has_phase for part in probed or parts):
        return _map_only(measurement, scans)
    volume, line = read_volume(measurement, scans), Line(measurement)
    probes = Probes.of(measurement, line, volume.unit)
    cut = volume.cut()
    inputs = {
        "readings": Input(cut.readings, volume.unit, measurand=True),
        "probe_gain": Input(np.ones(3, complex), ""),
        "calibration_fit": Input(np.zeros((3, 6), complex), ""),
        **line.inputs(),
    }
    stated = values_of(inputs)
    middle = cut.points[1:-1, 1, 1]
    strength = np.linalg.norm(line.fields(stated, middle)[0], axis=-1)
    kept = strength >= strength.max() * 10 ** (-measurement["dynamic_range"] / 20)

    def fields(x: Mapping[str, Any], readings: NDArray[Any]) -> NDArray[Any]:
        """H and E along the cut, [2][...][point][3]."""
        return np.array(_fields(measurement, cut, readings, probes.response(x)))[..., kept, 0, 0, :]

    def calculate(x: Mapping[str, Any]) -> NDArray[Any]:
        measured = fields(x, cut.readings * x["probe_gain"])
        return np.array([measured, line.fields(x, middle[kept])])

    scales = {**line.scales(), "probe_gain": 1.0, "calibration_fit": 1e3}
    both = first_order(calculate, inputs, {name: SMALL * size for name, size in scales.items()})
    weights, neighbours = _stencil(cut, np.flatnonzero(kept) + 1, lambda r: fields(stated, r))

    def measured(x: Mapping[str, Any]) -> Any:
        change = (x["readings"] - cut.readings).take(neighbours, axis=0)
        return both(x)[0] + (change.reshape(len(neighbours), 1, -1) @ weights)[:, :, 0]

    def nominal(x: Mapping[str, Any]) -> Any:
        return both(x)[1]

    quantities = _quantities(measurement, middle[kept, 0], measured, nominal)
    plain = np.array(_fields(measurement, cut, _ideal(line, stated, cut), np.eye(3, 6), 0))
    coarse = _grid_error(plain[:, kept, 0, 0], nominal(stated))
    response = probes.response(stated)
    return Outcome(
        inputs=inputs,
        quantities=blame(
            quantities,
            inputs,
            lambda: diagnose(measurement, line, stated, volume, response, coarse),
        ),
        findings=[*probes.findings(cut.steps), _describe(middle[0], coarse)],
        plots=_maps(measurement, volume, response),
        uncertainty=probes.uncertainty(),
    )


def _fields(
    measurement: Measurement, volume: Volume, readings: NDArray[Any], response: Any, steps: int = 2
) -> tuple[NDArray[Any], NDArray[Any]]:
    """H and E (Hirayama, eq. 2) at the points that have neighbours on every side."""
    h = scan.probe_correction(measurement["frequency"], volume.steps, readings, response, steps)
    return h[..., 1:-1, 1:-1, 1:-1, :], scan.grid_field(measurement["frequency"], volume.steps, h)


def _ideal(line: Line, stated: Mapping[str, Any], volume: Volume) -> NDArray[Any]:
    return np.asarray(line.fields(stated, volume.points)[0])


def _stencil(cut: Volume, places: NDArray[Any], fields: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """The fields' weights [2][point][sample][3], and the x indices that each point rests on.

    The fields are linear in the readings and local, so unit readings that lie a stencil's width
    apart can be tried at once.
    """
    width, count = 2 * _REACH + 1, len(cut.readings)
    comb = np.arange(count) % width == np.arange(width)[:, None]
    units = comb[:, None, :, None] * np.eye(27)[:, None, :]
    answers = fields(units.reshape(width, 27, *cut.readings.shape))
    neighbours = np.clip(places - _REACH, 0, count - width)[:, None] + np.arange(width)
    weights = np.moveaxis(answers, 3, 1)[:, np.arange(places.size)[:, None], neighbours % width]
    return weights.reshape(2, places.size, -1, 3), neighbours


def _flow(fields: NDArray[Any]) -> NDArray[Any]:
    """The mean power density [...][3] in W/m^2, from H and E."""
    return np.asarray(scan.poynting(fields[1], fields[0]).real)


def _quantities(
    measurement: Measurement, across: NDArray[Any], measured: Any, nominal: Any
) -> list[Quantity]:
    axis = over("Position across the line", "m", across)

    def size(fields: Any, row: int) -> Model:
        return lambda x: 10 * np.log10((np.abs(fields(x)[row]) ** 2).sum(axis=-1))

    def angle(x: Mapping[str, Any]) -> Any:
        flow = _flow(measured(x))
        return np.degrees(np.arctan2(np.hypot(flow[:, 0], flow[:, 2]), flow[:, 1]))

    sizes = [
        Quantity(
            name=f"{name.lower()}_level",
            title=title,
            unit=unit,
            axis=axis,
            measure=size(measured, row),
            nominal=size(nominal, row),
            lower=-measurement[f"{name.lower()}_tolerance"],
            upper=measurement[f"{name.lower()}_tolerance"],
            trials=TRIALS,
        )
        for row, (name, title, unit) in enumerate(
            (("H", "Magnetic field", "dBA/m"), ("E", "Electric field from the curl of H", "dBV/m"))
        )
    ]
    power = Quantity(
        name="power_density",
        title="Poynting vector along the line",
        unit="W/m^2",
        axis=axis,
        measure=lambda x: _flow(measured(x))[:, 1],
        nominal=lambda x: _flow(nominal(x))[:, 1],
        relative=True,
        lower=-measurement["power_tolerance"],
        upper=measurement["power_tolerance"],
        power=True,
        trials=TRIALS,
    )
    direction = Quantity(
        name="power_angle",
        title="Angle between the Poynting vector and the line",
        unit="deg",
        axis=axis,
        measure=angle,
        upper=measurement["angle_tolerance"],
        trials=TRIALS,
    )
    return [*sizes, power, direction]


def _grid_error(sampled: NDArray[Any], exact: NDArray[Any]) -> tuple[float, float]:
    """The largest error of E in dB and of the power density in %, from perfect samples."""
    ratio = np.linalg.norm(sampled[1], axis=-1) / np.linalg.norm(exact[1], axis=-1)
    power = _flow(sampled)[:, 1] / _flow(exact)[:, 1]
    return float(np.abs(20 * np.log10(ratio)).max()), float(100 * np.abs(power - 1).max())


def _describe(point: NDArray[Any], coarse: tuple[float, float]) -> Finding:
    return Finding(
        "note",
        f"The cut at y = {round(point[1] * 1e3, 6) + 0:.4g} mm and z = {point[2] * 1e3:.4g} mm is "
        f"decided, as peak values. On this grid even perfect probes would err by up to "
        f"{coarse[0]:.2f} dB in E and {coarse[1]:.1f} % in the power density.",
    )


def _maps(measurement: Measurement, volume: Volume, response: NDArray[Any]) -> list[Plot]:
    """The middle plane, if the scan is more than a cut."""
    if volume.y.size < 5:
        return []
    slab = volume.slab()
    h, e = (
        field[:, :, 0].swapaxes(0, 1)
        for field in _fields(measurement, slab, slab.readings, response)
    )
    shown = {
        "Magnetic field": ("dBA/m", level(np.linalg.norm(h, axis=-1))),
        "Poynting vector along the line": ("W/m^2", _flow(np.array([h, e]))[..., 1]),
    }
    where = f"z = {slab.z[1] * 1e3:.4g} mm"
    return [
        map_plot(f"{title}, at {where}", unit, slab.x[1:-1], slab.y[1:-1], values)
        for title, (unit, values) in shown.items()
    ]


def _map_only(measurement: Measurement, scans: list[Scan]) -> Outcome:
    """A scan without phase shows where the field is strong, and no more."""
    plots, peaks = [], []
    for found in scans:
        index = frequency_index(measurement, "recording", found.frequencies)
        for layer in Volume.layers(found)[:1]:
            for part in layer.components:
                grid = layer.grid(part.name)
                in_db = part.unit.startswith("dB")
                values = grid.values[index] if in_db else level(grid.values[index])
                unit = part.unit if in_db else f"dB({part.unit or 1})"
                at = f"{prefixed(measurement['frequency'], 'Hz')} and z = {grid.z * 1e3:.4g} mm"
                plots.append(
                    map_plot(f'Level of "{part.name}" at {at}', unit, grid.x, grid.y, values)
                )
                row, column = np.unravel_index(np.argmax(values), values.shape)
                peaks.append(
                    f'"{part.name}" peaks at {values.max():.1f} {unit}, at '
                    f"x = {grid.x[column] * 1e3:.4g} mm and y = {grid.y[row] * 1e3:.4g} mm."
                )
    text = (
        "The scan has no phase, so it is mapped but gives no E and no Poynting vector: both come "
        "from differences of complex H between neighbouring points. Record Hx, Hy and Hz with a "
        "network analyser, or with a receiver that has a phase reference."
    )
    findings = [Finding("doubt", text), Finding("note", " ".join(peaks))]
    return Outcome(inputs={}, quantities=[], findings=findings, plots=plots)


PROCEDURE = Procedure(
    title="Scanner over the reference line",
    method="Three magnetic probes are scanned over a matched wire above a ground plane, whose TEM "
    "field is known exactly. Further scans with the line turned give each probe's response to "
    "all six components of H and E, which is taken out of the readings. E follows from the curl "
    "of H, and the Poynting vector from both (Hirayama and others, eqs. 2 and 6). They are "
    "compared with the line's own, on a cut across it.",
    paper=HIRAYAMA,
    keys=KEYS,
    operations=tuple(
        f"scan.{name}"
        for name in (
            "grid_field",
            "line_field",
            "line_impedance",
            "poynting",
            "probe_calibration",
            "probe_correction",
        )
    ),
    run=run,
    example=example,
)
