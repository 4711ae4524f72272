"""The plan's keys, and the steps from the observer's readings to the recovered field."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ....plans.keys import FILE, SCAN, TEXT, Key, integer, quantity, several
from ....plans.measurement import Measurement
from ....uncertainty.budget import Entry
from ....uncertainty.quantities import Input, Quantity, over, values_of
from ...budget_lines import method_bound, method_error
from ...citations import ABOU_KHOUSA
from ...declaration import Outcome, Procedure
from ...suspects import blame
from ..diagnosis.prediction import Prediction
from ..example import example
from ..model import FieldRecovery, LoadedWire, WireInputs
from .evidence import Evidence, Tolerance
from .recordings import read_known_field, read_observer

_LEAST_DECIDED_POINTS = 3
# Twice the noise may take this share of the tolerance before fewer knots are tried: the usual
# least ratio of 3 to 1 between a tolerance and its uncertainty.
_NOISE_SHARE = 1 / 3
# Below this many knots for each diode the noise hardly falls further.
_FEWEST_KNOTS_PER_DIODE = 0.7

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
        SCAN,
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
        "Of the field's spline. Fewer lessen the noise. If not given: one for each diode, or "
        "somewhat fewer if the noise would take over a third of the tolerance.",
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
    readings, reading_noise = read_observer(measurement, len(states))
    wire_inputs = _wire_inputs(measurement)
    wire = LoadedWire(
        frequency=measurement["frequency"],
        states=states,
        knots=_knots(measurement, len(states)),
        stated=WireInputs.from_values(values_of(wire_inputs)),
    )
    known = read_known_field(measurement)
    is_decided = _decided_points(measurement, wire, known.positions, known.values)
    points = known.positions[is_decided]

    observer_factor = measurement["observer_factor"] or 1.0  # absent for readings in V/m
    inputs = {
        "readings": readings,
        "observer_factor": Input(observer_factor, "V/m"),
        "known_field": Input(known.values[is_decided], "V/m", chain=known.chain),
        "mesh": Input(0.0, ""),
        "spline": Input(0.0, ""),
        "scatter": Input(np.zeros(len(states), complex), ""),
        **wire_inputs,
    }
    noise = reading_noise.total * observer_factor
    tolerance = Tolerance(measurement["level_tolerance"], measurement["phase_tolerance"])
    prediction = Prediction(wire, known.positions, known.values)

    def with_knots(knots: int) -> FieldRecovery:
        changed = replace(wire, knots=knots)
        return FieldRecovery(changed, points, inputs, prediction.sound, measurement.refuse)

    recovery = with_knots(wire.knots)
    if not measurement["knots"] and tolerance.used_by_noise(recovery, noise).max() > _NOISE_SHARE:
        # By the error to be expected of the spline and the noise. The readings play no part in it.
        fewer = range(math.ceil(_FEWEST_KNOTS_PER_DIODE * wire.knots), wire.knots)
        recovery = min(
            [recovery, *map(with_knots, fewer)],
            key=lambda trial: np.max(
                tolerance.used_by(trial.spline_error) + tolerance.used_by_noise(trial, noise)
            ),
        )

    evidence = Evidence(
        prediction,
        recovery,
        observer_fields=np.asarray(readings.value) * observer_factor,
        noise=noise,
        tolerance=tolerance,
        is_guarded=measurement["decision_rule"] == "guarded",
    )
    return Outcome(
        inputs=inputs,
        quantities=blame(_quantities(measurement, recovery, points), inputs, evidence.cause),
        findings=[*evidence.findings(), _error_note(recovery, points)],
        unproven=known.doubts or evidence.unproven(),
        uncertainty=_own_lines(reading_noise.unstated),
    )


def _own_lines(unstated_noise: float) -> list[Entry]:
    lines = [
        method_error("mesh of the wire", "mesh", "from coarser meshes"),
        method_bound(
            "spline of the field", Amount(1.0, ""), "spline", "from its error on the known field"
        ),
    ]
    if unstated_noise:
        noise = Amount(unstated_noise, "")
        stated = "from the sweeps, beyond the budget's own noise"
        lines.append(Entry("scatter of the readings", noise, "scatter", stated=stated, noise=True))
    return lines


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
        f"dB, over {points.size} points from {first_mm:.4g} to {last_mm:.4g} mm, with "
        f"{recovery.knots} knots. Beyond the outermost diodes the field would be extrapolated, "
        "and is not decided.",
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
