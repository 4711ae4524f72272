"""The plan's keys, and the steps from the two arms' sweeps to their balance."""

from dataclasses import replace
from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Axis, Finding
from numpy.typing import NDArray

from ...plans.impedances import impedances_of
from ...plans.keys import FILE, TEXT, Key, choice, quantity, several, span
from ...plans.measurement import CorrectedTrace, Measurement
from ...plans.ports import port_numbers
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from ..suspects import blame
from .diagnosis import dead_arms, level_findings, likely_fault
from .example import example
from .model import DIFFERENCE_PORT, SUM_PORT, Port, amplitude_imbalance, insertion_loss

# Beyond this phase error, in degrees, the wanted mode all but cancels, so leakage has no bound.
_LARGEST_ERROR_FOR_LEAKAGE = 135
# A number that no analyser's port has.
_RECONNECTED_PORT = 0
# The keys that describe the doubly loaded loop.
_SENSOR_KEYS = ("loop_radius", "wire_radius", "load")

KEYS = (
    Key(
        "recording",
        several(FILE),
        "One sweep of three or four ports, or a list of two two-port sweeps, one for each arm.",
        "hybrid.s3p",
    ),
    Key(
        "traces",
        several(TEXT, 2),
        "The two paths from the common port, if not S21 and S31 (with two files, S21 of each).",
        ["S31", "S41"],
        optional=True,
    ),
    Key(
        "port",
        choice("difference", "sum"),
        "The arms are 180 degrees apart for a balun or a difference port, in phase for a sum port.",
        "difference",
        default="difference",
    ),
    Key("band", span("Hz"), "Every point in this band is decided.", ["2 MHz", "100 MHz"]),
    Key("amplitude_tolerance", quantity("dB"), "The largest amplitude imbalance.", "0.5 dB"),
    Key("phase_tolerance", quantity("deg"), "The largest phase imbalance.", "3 deg"),
    Key(
        "max_insertion_loss",
        quantity("dB"),
        "A limit on the loss from the common port to both arms, beyond the 3 dB of the split.",
        "1 dB",
        optional=True,
    ),
    Key(
        "max_gain",
        quantity("dB"),
        "For an active device: a limit on the gain from the common port to both arms.",
        "12 dB",
        optional=True,
    ),
    Key(
        "max_leakage",
        quantity("%"),
        "A limit on the unwanted mode, in percent of the wanted mode's amplitude.",
        "3 %",
        optional=True,
    ),
    Key(
        "loop_radius",
        quantity("m"),
        "With wire_radius and load: the doubly loaded loop whose field error is reported.",
        "160 mm",
        optional=True,
    ),
    Key("wire_radius", quantity("m"), "Half that loop's wire diameter.", "20 mm", optional=True),
    Key("load", quantity("ohm"), "Each of that loop's two loads.", "200 ohm", optional=True),
    Key(
        "max_field_error",
        quantity("%"),
        "A limit on that error, in percent of the field's strength.",
        "5 %",
        optional=True,
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Compare the first arm with the second."""
    first_arm, second_arm = _read_arms(measurement)
    port = DIFFERENCE_PORT if measurement["port"] == "difference" else SUM_PORT
    frequency = first_arm.frequency
    axis = over("Frequency", "Hz", frequency)
    phase_error = port.recorded_phase_error(first_arm.values, second_arm.values)
    inputs = {
        "first_arm": Input(first_arm.values, "", chain=first_arm.chain),
        "second_arm": Input(second_arm.values, "", chain=second_arm.chain),
        "angle": Input(phase_error, "deg"),
        "amplitude_imbalance": Input(0.0, "dB", measurand=True),
        "phase_difference": Input(0.0, "deg", measurand=True),
        "insertion_loss": Input(0.0, "dB", measurand=True),
    }
    stated = values_of(inputs)

    findings = dead_arms(measurement, first_arm.values, second_arm.values)
    findings = findings or level_findings(measurement, frequency, insertion_loss(stated))
    quantities = [_phase_quantity(measurement, port, axis), _amplitude_quantity(measurement, axis)]
    # The shape of noise, of crosstalk or of a wrong recording points to no fault of the device.
    if not any(finding.kind in ("fault", "doubt") for finding in findings):
        imbalance = amplitude_imbalance(stated)
        quantities = blame(
            quantities, inputs, lambda: likely_fault(port, frequency, imbalance, phase_error)
        )

    if np.abs(phase_error).max() > _LARGEST_ERROR_FOR_LEAKAGE:
        findings.append(_fields_cannot_be_separated(measurement))
    else:
        quantities.append(_leakage_quantity(measurement, port, axis))
        if _asks_for_field_error(measurement):
            inputs["response_ratio"] = Input(_response_ratio(measurement, port, frequency), "")
            quantities.append(_field_error_quantity(measurement, port, axis))
        findings.append(_leakage_note(port, port.leakage(stated)))
    quantities.append(_loss_quantity(measurement, axis))
    return Outcome(inputs=inputs, quantities=quantities, findings=findings)


def _read_arms(measurement: Measurement) -> tuple[CorrectedTrace, CorrectedTrace]:
    """The transmission to each arm: two traces of one file, or one trace of each of two."""
    files = measurement["recording"]
    if len(files) > 2:
        measurement.refuse("recording", "must be one file, or two")
    usual_traces = ["S21", "S21"] if len(files) == 2 else ["S21", "S31"]
    first_name, second_name = measurement["traces"] or usual_traces
    last_file = len(files) - 1
    if files[0] == files[last_file] and first_name.lower() == second_name.lower():
        measurement.refuse("recording", f"gives {first_name} for both arms. They must be two paths")
    first_ports, second_ports = port_numbers(first_name), port_numbers(second_name)
    if files[0] == files[last_file] and first_ports and first_ports[::-1] == second_ports:
        measurement.refuse("traces", "names one path in both directions. Give one to each arm")
    first_arm = measurement.trace("recording", first_name, index=0, phase=True, reflection=False)
    second_arm = measurement.trace(
        "recording", second_name, index=last_file, phase=True, reflection=False
    )
    measurement.same_frequencies("recording", second_arm, first_arm)
    ohms = [
        impedances_of(measurement.sweep("recording", index), arm)
        for index, arm in ((0, first_arm), (last_file, second_arm))
    ]
    if unlike := [(a, b) for a, b in zip(*ohms, strict=False) if not np.isclose(a, b)]:
        problem = f"has one arm at {unlike[0][0]:g} ohm and the other at {unlike[0][1]:g} ohm"
        measurement.refuse("recording", f"{problem}. Measure both at one impedance")
    if last_file and (ports := second_arm.chain.ports):
        # The cable is moved between the sweeps, so its tracking and match need not cancel.
        moved = replace(second_arm.chain, ports=ports._replace(receiver=_RECONNECTED_PORT))
        second_arm = replace(second_arm, chain=moved)
    return first_arm, second_arm


def _asks_for_field_error(measurement: Measurement) -> bool:
    return any(measurement[key] is not None for key in (*_SENSOR_KEYS, "max_field_error"))


def _response_ratio(measurement: Measurement, port: Port, frequency: NDArray[Any]) -> Any:
    for key in _SENSOR_KEYS:
        if measurement[key] is None:
            measurement.refuse(key, f"is missing. The field error needs {', '.join(_SENSOR_KEYS)}")
    return port.response_ratio(
        frequency, measurement["loop_radius"], measurement["wire_radius"], measurement["load"]
    )


def _phase_quantity(measurement: Measurement, port: Port, axis: Axis) -> Quantity:
    return Quantity(
        name="phase_difference",
        title="Phase difference",
        unit="deg",
        axis=axis,
        measure=port.phase_difference,
        nominal=lambda _values: port.ideal_phase,
        **measurement.within("phase_tolerance"),
        elementwise=True,
    )


def _amplitude_quantity(measurement: Measurement, axis: Axis) -> Quantity:
    return Quantity(
        name="amplitude_imbalance",
        title="Amplitude imbalance",
        unit="dB",
        axis=axis,
        measure=amplitude_imbalance,
        **measurement.within("amplitude_tolerance"),
        elementwise=True,
    )


def _loss_quantity(measurement: Measurement, axis: Axis) -> Quantity:
    limits = {
        "loss": measurement.typed("max_insertion_loss"),
        "gain": measurement.typed("max_gain"),
    }
    most_gain = measurement["max_gain"]
    return Quantity(
        name="insertion_loss",
        title="Insertion loss beyond the split",
        unit="dB",
        axis=axis,
        measure=insertion_loss,
        lower=None if most_gain is None else -most_gain,
        upper=measurement["max_insertion_loss"],
        stated_limits=" and ".join(
            f"at most {limit} of {kind}" for kind, limit in limits.items() if limit
        ),
        elementwise=True,
    )


def _leakage_quantity(measurement: Measurement, port: Port, axis: Axis) -> Quantity:
    return Quantity(
        name="leakage",
        title="Leakage of the unwanted mode (share of the wanted one)",
        unit="%",
        axis=axis,
        measure=port.leakage,
        is_size=True,
        **measurement.at_most("max_leakage"),
        fault="The imbalance lets too much of the unwanted mode through.",
        elementwise=True,
    )


def _field_error_quantity(measurement: Measurement, port: Port, axis: Axis) -> Quantity:
    return Quantity(
        name="field_error",
        title=f"Largest error of {port.wanted_field} in a plane wave (share of the field)",
        unit="%",
        axis=axis,
        measure=port.field_error,
        is_size=True,
        **measurement.at_most("max_field_error"),
        fault="The imbalance mixes E and H: improve it, or bring the load nearer the critical one.",
        elementwise=True,
    )


def _fields_cannot_be_separated(measurement: Measurement) -> Finding:
    """A doubt if the plan limits the leakage or the field error, as neither can be decided."""
    text = "The unwanted mode exceeds the wanted one, so E and H cannot be separated at all."
    if measurement["max_leakage"] is None and measurement["max_field_error"] is None:
        return Finding("warning", text)
    return Finding("doubt", text)


def _leakage_note(port: Port, leakage_percent: NDArray[Any]) -> Finding:
    """What the largest leakage in the band means for a measurement of E or H."""
    largest = float(np.max(leakage_percent))
    wanted, unwanted = port.wanted_field, port.unwanted_field
    rejection = f", a rejection of {-20 * np.log10(largest / 100):.1f} dB" if largest > 0 else ""
    return Finding(
        "note",
        f"Where this port combines a doubly loaded loop's two signals, up to {largest:.2g} % of "
        f"the response to {unwanted} is read as {wanted}{rejection}. The error in {wanted} grows "
        f"in proportion where {unwanted} is stronger than in a plane wave, as it is near a source.",
    )


PROCEDURE = Procedure(
    title="Balun or hybrid balance",
    method="The transmission from the common port to the first arm is compared with that to the "
    "second. For their ratio r, with the nominal phase taken out, the unwanted mode leaks by "
    "|1 - r|/|1 + r|. Behind a doubly loaded loop, whose sum current follows H and whose "
    "difference current follows E (Kanda, eqs. 42 to 45), that mixes the two fields. The "
    "insertion loss is the power put in over that out of both arms.",
    paper=KANDA,
    keys=KEYS,
    operations=("loop.hybrid_leakage", "loop.load_currents"),
    run=run,
    example=example,
)
