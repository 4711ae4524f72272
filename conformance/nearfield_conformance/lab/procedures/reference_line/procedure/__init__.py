"""A scanner over a wire above ground: H, E and the Poynting vector, with probe calibration."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.keys import FILE, TEXT, Key, quantity, several
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.first_order import SMALL, TRIALS, first_order
from nearfield_conformance.lab.uncertainty.quantities import Input, Model, Quantity, over, values_of

from ...citations import HIRAYAMA
from ...declaration import Outcome, Procedure
from ...suspects import blame
from ..diagnosis import diagnose
from ..example import example
from ..model import Line, fields_from_readings, grid_error, power_flow, stencil
from .maps import field_maps, map_only
from .recordings import probe_names, read_probes, read_volume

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
        return map_only(measurement, scans)
    volume, line = read_volume(measurement, scans), Line(measurement)
    probes = read_probes(measurement, line, volume.unit)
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
        return np.array(fields_from_readings(measurement, cut, readings, probes.response(x)))[
            ..., kept, 0, 0, :
        ]

    def calculate(x: Mapping[str, Any]) -> NDArray[Any]:
        measured = fields(x, cut.readings * x["probe_gain"])
        return np.array([measured, line.fields(x, middle[kept])])

    scales = {**line.scales(), "probe_gain": 1.0, "calibration_fit": 1e3}
    both = first_order(calculate, inputs, {name: SMALL * size for name, size in scales.items()})
    weights, neighbours = stencil(cut, np.flatnonzero(kept) + 1, lambda r: fields(stated, r))

    def measured(x: Mapping[str, Any]) -> Any:
        change = (x["readings"] - cut.readings).take(neighbours, axis=0)
        return both(x)[0] + (change.reshape(len(neighbours), 1, -1) @ weights)[:, :, 0]

    def nominal(x: Mapping[str, Any]) -> Any:
        return both(x)[1]

    quantities = _quantities(measurement, middle[kept, 0], measured, nominal)
    plain = np.array(
        fields_from_readings(measurement, cut, line.fields(stated, cut.points)[0], np.eye(3, 6), 0)
    )
    coarse = grid_error(plain[:, kept, 0, 0], nominal(stated))
    response = probes.response(stated)
    return Outcome(
        inputs=inputs,
        quantities=blame(
            quantities,
            inputs,
            lambda: diagnose(measurement, line, stated, volume, response, coarse),
        ),
        findings=[*probes.findings(cut.steps), _describe(middle[0], coarse)],
        plots=field_maps(measurement, volume, response),
        uncertainty=probes.uncertainty(),
    )


def _quantities(
    measurement: Measurement, across: NDArray[Any], measured: Any, nominal: Any
) -> list[Quantity]:
    axis = over("Position across the line", "m", across)

    def size(fields: Any, row: int) -> Model:
        return lambda x: 10 * np.log10((np.abs(fields(x)[row]) ** 2).sum(axis=-1))

    def angle(x: Mapping[str, Any]) -> Any:
        flow = power_flow(measured(x))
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
        measure=lambda x: power_flow(measured(x))[:, 1],
        nominal=lambda x: power_flow(nominal(x))[:, 1],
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


def _describe(point: NDArray[Any], coarse: tuple[float, float]) -> Finding:
    return Finding(
        "note",
        f"The cut at y = {round(point[1] * 1e3, 6) + 0:.4g} mm and z = {point[2] * 1e3:.4g} mm is "
        f"decided, as peak values. On this grid even perfect probes would err by up to "
        f"{coarse[0]:.2f} dB in E and {coarse[1]:.1f} % in the power density.",
    )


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
