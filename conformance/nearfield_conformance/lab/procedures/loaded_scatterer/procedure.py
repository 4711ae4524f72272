"""The plan's keys, and the steps of the procedure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ...plans.channels import channels, frequency_index
from ...plans.keys import FILE, TEXT, Key, integer, quantity, several
from ...plans.measurement import Measurement
from ...uncertainty.first_order import TRIALS, first_order
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..budget_lines import method_error
from ..citations import ABOU_KHOUSA
from ..declaration import Outcome, Procedure
from ..suspects import blame, size
from .diagnosis import diagnose
from .example import example
from .model import Scatterer

# The result ripples as the segments' ends pass the gaps' edges, so one other mesh may agree by
# chance. The largest change among these shares of the segments is taken.
_COARSER = (0.53, 0.71, 0.87)

KEYS = (
    Key(
        "recording",
        several(FILE),
        "The observer's reading in each state, with phase: one sweep for each state, or one table "
        'with the columns "state 0", "state 1" and so on.',
        [f"state-{number:02}.s2p" for number in range(13)],
    ),
    Key("traces", several(TEXT), "Each state's trace.", ["ref", "d1", "d2"], optional=True),
    Key(
        "states",
        several(TEXT),
        "Each state's diodes from -z to +z, 1 for on. If not given: all on, then each alone.",
        ["11", "10", "01"],
        optional=True,
    ),
    Key(
        "known_field",
        FILE,
        "E along the wire without the wire, in V/m with phase, from end to end. The wire's centre "
        "is at zero.",
        "known-field.csv",
    ),
    Key("component", TEXT, "Its column, if there are several.", "Ez", optional=True),
    Key("frequency", quantity("Hz"), "The frequency to evaluate.", "2.45 GHz"),
    Key(
        "observer_factor",
        quantity("V/m"),
        "The field at the observer for a reading of 1, unless the readings are in V/m.",
        "250 V/m",
        optional=True,
    ),
    Key("observer_distance", quantity("m"), "From the wire's axis.", "300 mm"),
    Key(
        "observer_position",
        quantity("m", signed=True),
        "Along the wire, from its centre. The observer senses E parallel to the wire.",
        "0 mm",
        default="0 mm",
    ),
    Key("length", quantity("m"), "Of the wire.", "360 mm"),
    Key("wire_radius", quantity("m"), "Half its diameter.", "0.25 mm"),
    Key("diodes", integer(3, 64), "How many are switched.", 12),
    Key(
        "diode_positions",
        several(quantity("m", signed=True)),
        "From the centre, ascending, unless the diodes cut the wire into equal parts.",
        ["-60 mm", "0 mm", "60 mm"],
        optional=True,
    ),
    Key("gap_width", quantity("m"), "The gap that each diode bridges.", "2 mm"),
    Key("on_resistance", quantity("ohm", zero=True), "Of a diode that conducts.", "1.5 ohm"),
    Key("off_resistance", quantity("ohm"), "Across one that does not.", "10 kohm"),
    Key("off_capacitance", quantity("F", zero=True), "Of one that does not.", "0.05 pF"),
    Key("lead_inductance", quantity("H", zero=True), "Of a diode.", "0.4 nH", default="0 H"),
    Key(
        "knots",
        integer(2, 64),
        "Of the field's spline, if not one for each diode. Fewer lessen the noise.",
        8,
        optional=True,
    ),
    Key(
        "dynamic_range",
        quantity("dB"),
        "Points are decided down to this far below the known field's peak.",
        "20 dB",
        default="20 dB",
    ),
    Key("level_tolerance", quantity("dB"), "Of the recovered field.", "1.5 dB"),
    Key("phase_tolerance", quantity("deg"), "Of its phase, less a common offset.", "10 deg"),
)


def run(measurement: Measurement) -> Outcome:
    """Recover the field at the known field's own points, between the outermost diodes."""
    states = _states(measurement)
    readings, unit = _readings(measurement, len(states))
    wire = Scatterer(measurement, states)
    along, field = _known_field(measurement)
    ports = wire.diode_positions
    strong = np.abs(field) >= np.abs(field).max() * 10 ** (-measurement["dynamic_range"] / 20)
    decided = strong & (along >= ports[0]) & (along <= ports[-1])
    if decided.sum() < 3:
        reason = "has fewer than 3 points between the outermost diodes and within dynamic_range"
        measurement.refuse("known_field", f"{reason}. Sample it more finely")
    z, known = along[decided], field[decided]
    inputs = {
        "readings": Input(readings, unit, measurand=True),
        "observer_factor": Input(measurement["observer_factor"] or 1.0, "V/m"),
        "known_field": Input(known, "V/m"),
        "mesh": Input(0.0, ""),
        **wire.inputs(),
    }
    stated = values_of(inputs)
    weights = first_order(lambda x: wire.recovery(x, z), inputs, wire.steps())
    changes = [wire.recovery(stated, z, share) - weights(stated) for share in _COARSER]
    mesh_error = max(changes, key=lambda change: size(readings @ change))

    def recovered(x: Mapping[str, Any]) -> Any:
        return x["observer_factor"] * x["readings"] @ (weights(x) + x["mesh"] * mesh_error)

    def turned(x: Mapping[str, Any]) -> Any:
        """The recovered field, less the phase that the observer's cable adds to every point."""
        found = recovered(x)
        return found * np.exp(-1j * np.angle(np.vdot(x["known_field"], found)))

    known_phase = np.degrees(np.unwrap(np.angle(known)))
    error_phase = np.angle(turned(stated) / known)

    def phase(x: Mapping[str, Any]) -> Any:
        # The angle is cut opposite to each point's own value, so that no small error wraps it.
        change = np.angle(turned(x) / known * np.exp(-1j * error_phase))
        return known_phase + np.degrees(error_phase + change)

    axis = over("Position", "m", z)
    quantities = [
        Quantity(
            name="level",
            title="Level of the recovered field",
            unit="dBV/m",
            axis=axis,
            measure=lambda x: 20 * np.log10(np.abs(recovered(x))),
            nominal=lambda x: 20 * np.log10(np.abs(x["known_field"])),
            lower=-measurement["level_tolerance"],
            upper=measurement["level_tolerance"],
            trials=TRIALS,
        ),
        Quantity(
            name="phase",
            title="Phase of the recovered field",
            unit="deg",
            axis=axis,
            measure=phase,
            nominal=lambda x: known_phase + np.angle(x["known_field"] / known, deg=True),
            lower=-measurement["phase_tolerance"],
            upper=measurement["phase_tolerance"],
            trials=TRIALS,
        ),
    ]
    error = 20 * np.log10(size(turned(stated) - known) / size(known))
    text = (
        f"The normalised mean square error of the field is {error:.1f} dB, over {z.size} points "
        f"from {z[0] * 1e3:.4g} to {z[-1] * 1e3:.4g} mm. Beyond the outermost diodes the field "
        "would be extrapolated, and is not decided."
    )
    fields = readings * stated["observer_factor"]

    def recover(observed: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(observed @ weights(stated) / known)

    return Outcome(
        inputs=inputs,
        quantities=blame(
            quantities, inputs, lambda: diagnose(wire, stated, fields, along, field, recover)
        ),
        findings=[Finding("note", text)],
        uncertainty=[method_error("mesh of the wire", "mesh", "from coarser meshes")],
    )


def _states(measurement: Measurement) -> NDArray[np.bool_]:
    """Which diodes conduct, [state][diode]."""
    count, typed = measurement["diodes"], measurement["states"]
    if typed is None:
        return np.vstack([np.ones(count, bool), np.eye(count, dtype=bool)])
    patterns = [pattern.replace(" ", "") for pattern in typed]
    for pattern in patterns:
        if len(pattern) != count or set(pattern) - {"0", "1"}:
            measurement.refuse("states", f'has "{pattern}". Give {count} digits, each 0 or 1')
    return np.array([[digit == "1" for digit in pattern] for pattern in patterns])


def _readings(measurement: Measurement, count: int) -> tuple[NDArray[Any], str]:
    names = [f"state {number}" for number in range(count)]
    traces = channels(measurement, "recording", names, phase=True)
    index, unit = frequency_index(measurement, "recording", traces[0].frequency), traces[0].unit
    if unit not in ("", "V", "V/m"):
        measurement.refuse("recording", f"is in {unit}. Save a ratio, volts or V/m")
    if unit == "V/m" and measurement["observer_factor"]:
        measurement.refuse("observer_factor", "must be left out: the readings are in V/m already")
    if unit != "V/m" and not measurement["observer_factor"]:
        measurement.refuse("observer_factor", "is missing, and the readings are not in V/m")
    readings = np.array([trace.values[index] for trace in traces])
    if (readings == readings[0]).all():
        measurement.refuse("recording", "is the same in every state. Record each state anew")
    return readings, unit


def _known_field(measurement: Measurement) -> tuple[NDArray[Any], NDArray[Any]]:
    """Positions along the wire and the field there. The file may call that axis x, y or z."""
    scan = measurement.scan("known_field")
    component = scan.component(measurement["component"])
    if component.unit != "V/m" or not component.has_phase:
        measurement.refuse("known_field", f"must hold {component.name} in V/m, with phase")
    spans = np.ptp(scan.positions, axis=0)
    along = scan.positions[:, np.argmax(spans)]
    if np.sort(spans)[1] > 0.01 * spans.max() or np.unique(along).size < along.size:
        measurement.refuse("known_field", "must hold one straight line along x, y or z")
    half = measurement["length"] / 2
    if max(along.min(), -along.max()) > -half * (1 - 1e-6):
        have = f"{along.min() * 1e3:g} to {along.max() * 1e3:g} mm"
        reason = f"runs from {have}, but the wire from {-half * 1e3:g} to {half * 1e3:g} mm"
        measurement.refuse("known_field", f"{reason}. Give the field along all of it")
    order = np.argsort(along)
    column = frequency_index(measurement, "known_field", scan.frequencies)
    return along[order], component.values[order, column]


PROCEDURE = Procedure(
    title="Field recovery by a loaded scatterer",
    method="A wire with switched diodes lies in a known field, and one observer reads the "
    "scattered field in each state of the diodes (Abou-Khousa and Zoughi). Only the differences "
    "between states are used, so the direct field drops out. A cubic spline of the incident field "
    "is fitted to them through a moment-method model of the wire, and compared with the known "
    "field in level and in phase. One phase offset, common to all points, is taken out.",
    paper=ABOU_KHOUSA,
    keys=KEYS,
    operations=tuple(
        f"scatterer.{name}"
        for name in (
            "coupling",
            "diode_impedance",
            "fit_field",
            "induced_current",
            "port_admittance",
            "state_matrix",
        )
    ),
    run=run,
    example=example,
)
