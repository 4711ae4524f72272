"""The plan's keys, and the steps of the procedure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield.instruments import Trace
from nearfield_reports.certificate.record import Axis, Finding

from ...plans.keys import FILE, TEXT, Key, choice, quantity, several, span
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from .diagnosis import amplitude_fault, phase_fault
from .example import example
from .model import amplitude

# A working splitter passes -3 dB to each arm. Far below that, the balance is that of crosstalk.
_DEAD_DB = -40
_SENSOR = ("loop_radius", "wire_radius", "load")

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
    Key("max_leakage", quantity("%"), "A limit on the unwanted mode.", "3 %", optional=True),
    Key(
        "loop_radius",
        quantity("m"),
        "With wire_radius and load: the doubly loaded loop whose field error is reported.",
        "160 mm",
        optional=True,
    ),
    Key("wire_radius", quantity("m"), "Half that loop's wire diameter.", "20 mm", optional=True),
    Key("load", quantity("ohm"), "Each of that loop's two loads.", "200 ohm", optional=True),
    Key("max_field_error", quantity("%"), "A limit on that error.", "5 %", optional=True),
)


def run(measurement: Measurement) -> Outcome:
    """Compare the first arm with the second."""
    first, second = _arms(measurement)
    sign = -1 if measurement["port"] == "difference" else 1
    ideal = 180.0 if sign < 0 else 0.0
    axis = over("Frequency", "Hz", first.frequency)

    # The angle is cut opposite to each point's own value, so that no small error wraps it.
    recorded = np.angle(sign * first.values / second.values, deg=True)

    def phase(x: Mapping[str, Any]) -> Any:
        turned = sign * x["first_arm"] / x["second_arm"] * np.exp(-1j * np.radians(x["angle"]))
        return x["angle"] + np.angle(turned, deg=True) + x["phase_difference"]

    inputs = {
        "first_arm": Input(first.values, ""),
        "second_arm": Input(second.values, ""),
        "angle": Input(recorded, "deg"),
        "amplitude_imbalance": Input(0.0, "dB", measurand=True),
        "phase_difference": Input(0.0, "deg", measurand=True),
    }
    decibels = amplitude(values_of(inputs))
    # A dead arm shows only noise, whose phase and slope point to no other fault.
    dead = np.median(np.abs([first.values, second.values]), axis=1) < 10 ** (_DEAD_DB / 20)
    quantities = [
        Quantity(
            name="phase_difference",
            title="Phase difference",
            unit="deg",
            axis=axis,
            measure=lambda x: ideal + phase(x),
            nominal=lambda _: ideal,
            lower=-measurement["phase_tolerance"],
            upper=measurement["phase_tolerance"],
            fault="" if dead.any() else phase_fault(first.frequency, recorded, ideal),
            elementwise=True,
        ),
        Quantity(
            name="amplitude_imbalance",
            title="Amplitude imbalance",
            unit="dB",
            axis=axis,
            measure=amplitude,
            lower=-measurement["amplitude_tolerance"],
            upper=measurement["amplitude_tolerance"],
            fault="" if dead.any() else amplitude_fault(decibels),
            elementwise=True,
        ),
    ]

    def leakage(x: Mapping[str, Any]) -> Any:
        ratio = 10 ** (amplitude(x) / 20) * np.exp(1j * np.radians(phase(x)))
        paths = np.ones((*np.shape(ratio), 2, 2), dtype=complex)
        paths[..., 0, 1], paths[..., 1, 1] = ratio, -ratio
        return 100 * np.abs(loop.hybrid_leakage(paths)[..., 0])

    findings = []
    if dead.any():
        arm = (
            "Neither arm carries a"
            if dead.all()
            else f"The {'first' if dead[0] else 'second'} arm carries no"
        )
        findings.append(
            Finding("fault", f"{arm} signal: look for an open cable, or check `traces`.")
        )
    if np.abs(recorded).max() > 135:  # the wanted mode all but cancels, so leakage has no bound
        limited = measurement["max_leakage"] or measurement["max_field_error"]
        text = "The unwanted mode exceeds the wanted one, so E and H cannot be separated at all."
        findings.append(Finding("doubt" if limited else "warning", text))
    else:
        quantities += _separation(measurement, axis, inputs, leakage)
        findings.append(_explain(measurement, leakage(values_of(inputs))))
    return Outcome(inputs=inputs, quantities=quantities, findings=findings)


def _arms(measurement: Measurement) -> tuple[Trace, Trace]:
    files = measurement["recording"]
    if len(files) > 2:
        measurement.refuse("recording", "must be one file, or two")
    names = measurement["traces"] or ["S21", "S21" if len(files) == 2 else "S31"]
    if files[0] == files[-1] and names[0].lower() == names[1].lower():
        measurement.refuse("recording", f"gives {names[0]} for both arms. They must be two paths")
    first = measurement.trace("recording", names[0], 0, phase=True)
    second = measurement.trace("recording", names[1], len(files) - 1, phase=True)
    measurement.same_frequencies("recording", second, first)
    return first, second


def _separation(
    measurement: Measurement, axis: Axis, inputs: dict[str, Input], leakage: Any
) -> list[Quantity]:
    """The leakage, and the field error that it causes behind a doubly loaded loop."""
    quantities = [
        Quantity(
            name="leakage",
            title="Leakage of the unwanted mode",
            unit="%",
            axis=axis,
            measure=leakage,
            upper=measurement["max_leakage"],
            fault="The imbalance lets too much of the unwanted mode through.",
            elementwise=True,
        )
    ]
    if not any(measurement[key] for key in (*_SENSOR, "max_field_error")):
        return quantities
    for key in _SENSOR:
        if measurement[key] is None:
            measurement.refuse(key, f"is missing. The field error needs {', '.join(_SENSOR)}")
    radius, wire, load = (measurement[key] for key in _SENSOR)
    currents = loop.load_currents(np.array(axis.values), radius, wire, load, np.pi / 2, 0.0, 0.0, 1)
    magnetic, electric = currents[:, 0] + currents[:, 1], currents[:, 0] - currents[:, 1]
    reads_e = measurement["port"] == "difference"
    ratio = np.abs(magnetic / electric if reads_e else electric / magnetic)
    inputs["response_ratio"] = Input(ratio, "")
    error = Quantity(
        name="field_error",
        title=f"Largest error of {'E' if reads_e else 'H'} in a plane wave",
        unit="%",
        axis=axis,
        measure=lambda x: leakage(x) * x["response_ratio"],
        upper=measurement["max_field_error"],
        fault="The imbalance mixes E and H: improve it, or bring the load nearer the critical one.",
        elementwise=True,
    )
    return [*quantities, error]


def _explain(measurement: Measurement, leakage: Any) -> Finding:
    most = float(np.max(leakage))
    wanted, other = ("E", "H") if measurement["port"] == "difference" else ("H", "E")
    rejection = f", a rejection of {-20 * np.log10(most / 100):.1f} dB" if most > 0 else ""
    return Finding(
        "note",
        f"Where this port combines a doubly loaded loop's two signals, up to {most:.2g} % of the "
        f"response to {other} is read as {wanted}{rejection}. The error in {wanted} grows in "
        f"proportion where {other} is stronger than in a plane wave, as it is near a source.",
    )


PROCEDURE = Procedure(
    title="Balun or hybrid balance",
    method="The transmission from the common port to the first arm is compared with that to the "
    "second. For their ratio r, with the nominal phase taken out, the unwanted mode leaks by "
    "|1 - r|/|1 + r|. Behind a doubly loaded loop, whose sum current follows H and whose "
    "difference current follows E (Kanda, eqs. 42 to 45), that mixes the two fields.",
    paper=KANDA,
    keys=KEYS,
    operations=("loop.hybrid_leakage", "loop.load_currents"),
    run=run,
    example=example,
)
