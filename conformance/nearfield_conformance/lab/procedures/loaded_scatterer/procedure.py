"""The plan's keys, and the steps from the observer's readings to the recovered field."""

from functools import partial
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ...plans.chain import Chain
from ...plans.channels import channels, frequency_index
from ...plans.keys import FILE, TEXT, Key, integer, quantity, several
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..budget_lines import method_error
from ..citations import ABOU_KHOUSA
from ..declaration import Outcome, Procedure
from ..suspects import blame
from .diagnosis import likely_fault
from .example import example
from .model import FieldRecovery, LoadedWire, WireInputs

_LEAST_DECIDED_POINTS = 3
# The known field's points may stray sideways by this share of their line's length.
_STRAIGHT_WITHIN = 0.01
# They may stop short of the wire's ends by this share of half its length, for rounding.
_ENDS_WITHIN = 1e-6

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
    states = _read_states(measurement)
    readings = _read_observer(measurement, len(states))
    wire_inputs = _wire_inputs(measurement)
    wire = LoadedWire(
        frequency=measurement["frequency"],
        states=states,
        knots=_knots(measurement, len(states)),
        stated=WireInputs.from_values(values_of(wire_inputs)),
    )
    positions, known_field, known_chain = _read_known_field(measurement)
    is_decided = _decided_points(measurement, wire, positions, known_field)
    points = positions[is_decided]

    observer_factor = measurement["observer_factor"] or 1.0  # absent for readings in V/m
    inputs = {
        "readings": readings,
        "observer_factor": Input(observer_factor, "V/m"),
        "known_field": Input(known_field[is_decided], "V/m", chain=known_chain),
        "mesh": Input(0.0, ""),
        **wire_inputs,
    }
    recovery = FieldRecovery(wire, points, inputs, measurement.refuse)
    observer_fields = np.asarray(readings.value) * observer_factor
    diagnose = partial(likely_fault, wire, recovery, observer_fields, positions, known_field)
    return Outcome(
        inputs=inputs,
        quantities=blame(_quantities(measurement, recovery, points), inputs, diagnose),
        findings=[_error_note(recovery, points)],
        uncertainty=[method_error("mesh of the wire", "mesh", "from coarser meshes")],
    )


def _read_states(measurement: Measurement) -> NDArray[np.bool_]:
    """Which diodes conduct, [state][diode]."""
    diode_count = measurement["diodes"]
    if measurement["states"] is None:
        all_on = np.ones(diode_count, dtype=bool)
        each_alone = np.eye(diode_count, dtype=bool)
        return np.vstack([all_on, each_alone])
    states = []
    for typed in measurement["states"]:
        digits = typed.replace(" ", "")
        if len(digits) != diode_count or any(digit not in "01" for digit in digits):
            measurement.refuse("states", f'has "{digits}". Give {diode_count} digits, each 0 or 1')
        states.append([digit == "1" for digit in digits])
    return np.array(states)


def _read_observer(measurement: Measurement, state_count: int) -> Input:
    """The complex readings [state] at the plan's frequency."""
    names = [f"state {number}" for number in range(state_count)]
    traces = channels(measurement, "recording", names, phase=True)
    index = frequency_index(measurement, "recording", traces[0].frequency)
    unit = traces[0].unit
    if unit not in ("", "V", "V/m"):
        measurement.refuse("recording", f"is in {unit}. Save a ratio, volts or V/m")
    if unit == "V/m" and measurement["observer_factor"]:
        measurement.refuse("observer_factor", "must be left out: the readings are in V/m already")
    if unit != "V/m" and not measurement["observer_factor"]:
        measurement.refuse("observer_factor", "is missing, and the readings are not in V/m")
    readings = np.array([trace.values[index] for trace in traces])
    if (readings == readings[0]).all():
        measurement.refuse("recording", "is the same in every state. Record each state anew")
    chain = Chain.stack([trace.chain.at(index) for trace in traces])
    return Input(readings, unit, measurand=True, chain=chain)


def _wire_inputs(measurement: Measurement) -> dict[str, Input]:
    """What a budget may move of the wire, its diodes and its observer."""
    return {
        "observer_distance": Input(measurement["observer_distance"], "m"),
        "observer_position": Input(measurement["observer_position"], "m"),
        "length": Input(measurement["length"], "m"),
        "wire_radius": Input(measurement["wire_radius"], "m"),
        "gap_width": Input(measurement["gap_width"], "m"),
        "on_resistance": Input(measurement["on_resistance"], "ohm"),
        "off_resistance": Input(measurement["off_resistance"], "ohm"),
        "off_capacitance": Input(measurement["off_capacitance"], "F"),
        "lead_inductance": Input(measurement["lead_inductance"], "H"),
        "diode_positions": Input(_diode_positions(measurement), "m"),
    }


def _diode_positions(measurement: Measurement) -> NDArray[Any]:
    """In metres from the centre: as listed, or else cutting the wire into equal parts."""
    count, length = measurement["diodes"], measurement["length"]
    if measurement["diode_positions"] is None:
        positions = length * (np.arange(1, count + 1) / (count + 1) - 0.5)
        key_at_fault = "gap_width"
    else:
        positions = np.array(measurement["diode_positions"])
        key_at_fault = "diode_positions"
    if positions.size != count:
        measurement.refuse("diode_positions", f"must list {count} places, one for each diode")
    spacings = np.diff([-length / 2, *positions, length / 2])
    if spacings.min() <= 2 * measurement["gap_width"]:
        reason = "must keep the diodes in order, and two gaps from each other and the ends"
        measurement.refuse(key_at_fault, reason)
    return np.asarray(positions)


def _knots(measurement: Measurement, state_count: int) -> int:
    """The number of the spline's knots. Each needs a diode, and a difference between states."""
    knots: int = measurement["knots"] or measurement["diodes"]
    most = min(measurement["diodes"], state_count - 1)
    if knots > most:
        reason = f"leaves {knots} knots, but these diodes and states fix at most {most}"
        measurement.refuse("knots" if measurement["knots"] else "states", reason)
    return knots


def _read_known_field(measurement: Measurement) -> tuple[NDArray[Any], NDArray[Any], Chain]:
    """Ascending positions along the wire, the field there, and its chain. Any axis will do."""
    scan = measurement.scan("known_field", is_reading=False)
    component = scan.component(measurement["component"])
    if component.unit != "V/m" or not component.has_phase:
        measurement.refuse("known_field", f"must hold {component.name} in V/m, with phase")

    extents = np.ptp(scan.positions, axis=0)  # along x, y and z
    positions = scan.positions[:, np.argmax(extents)]
    _, sideways, lengthwise = np.sort(extents)
    repeats_a_position = np.unique(positions).size < positions.size
    if sideways > _STRAIGHT_WITHIN * lengthwise or repeats_a_position:
        measurement.refuse("known_field", "must hold one straight line along x, y or z")

    half_length = measurement["length"] / 2
    must_reach = half_length * (1 - _ENDS_WITHIN)
    if positions.min() > -must_reach or positions.max() < must_reach:
        scanned = f"{positions.min() * 1e3:g} to {positions.max() * 1e3:g} mm"
        needed = f"{-half_length * 1e3:g} to {half_length * 1e3:g} mm"
        reason = f"runs from {scanned}, but the wire from {needed}"
        measurement.refuse("known_field", f"{reason}. Give the field along all of it")

    ascending = np.argsort(positions)
    index = frequency_index(measurement, "known_field", scan.frequencies)
    chain = measurement.scan_chain("known_field", component.name).at(index)
    return positions[ascending], component.values[ascending, index], chain


def _decided_points(
    measurement: Measurement, wire: LoadedWire, positions: NDArray[Any], known_field: NDArray[Any]
) -> NDArray[np.bool_]:
    """Which positions lie between the outermost diodes and within the dynamic range."""
    magnitude = np.abs(known_field)
    in_dynamic_range = magnitude >= magnitude.max() * 10 ** (-measurement["dynamic_range"] / 20)
    first_diode, *_, last_diode = wire.stated.diode_positions
    is_decided = in_dynamic_range & (positions >= first_diode) & (positions <= last_diode)
    if is_decided.sum() < _LEAST_DECIDED_POINTS:
        reason = (
            f"has fewer than {_LEAST_DECIDED_POINTS} points between the outermost diodes and "
            "within dynamic_range. Sample it more finely"
        )
        measurement.refuse("known_field", reason)
    return np.asarray(is_decided)


def _quantities(
    measurement: Measurement, recovery: FieldRecovery, points: NDArray[Any]
) -> list[Quantity]:
    axis = over("Position", "m", points)
    level = Quantity(
        name="level",
        title="Level of the recovered field",
        unit="dBV/m",
        axis=axis,
        measure=recovery.level,
        nominal=recovery.known_level,
        **measurement.within("level_tolerance"),
    )
    phase = Quantity(
        name="phase",
        title="Phase of the recovered field",
        unit="deg",
        axis=axis,
        measure=recovery.phase,
        nominal=recovery.known_phase,
        **measurement.within("phase_tolerance"),
    )
    return [level, phase]


def _error_note(recovery: FieldRecovery, points: NDArray[Any]) -> Finding:
    first_mm, last_mm = points[0] * 1e3, points[-1] * 1e3
    return Finding(
        "note",
        f"The normalised mean square error of the field is {recovery.mean_square_error_db():.1f} "
        f"dB, over {points.size} points from {first_mm:.4g} to {last_mm:.4g} mm. Beyond the "
        "outermost diodes the field would be extrapolated, and is not decided.",
    )


PROCEDURE = Procedure(
    title="Field recovery by a loaded scatterer",
    method="A wire with switched diodes lies in a known field, and one observer reads the "
    "scattered field in each state of the diodes (Abou-Khousa and Zoughi). Only the differences "
    "between states are used, so the direct field drops out. A cubic spline of the incident field "
    "is fitted to them through a moment-method model of the wire, and compared with the known "
    "field in level and in phase. One phase offset, common to all points, is taken out.",
    paper=ABOU_KHOUSA,
    keys=KEYS,
    operations=(
        "scatterer.coupling",
        "scatterer.diode_impedance",
        "scatterer.fit_field",
        "scatterer.induced_current",
        "scatterer.port_admittance",
        "scatterer.state_matrix",
    ),
    run=run,
    example=example,
)
