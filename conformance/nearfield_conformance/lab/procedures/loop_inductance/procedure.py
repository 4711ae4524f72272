"""The plan's keys, and the steps of the procedure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span
from ...plans.measurement import Measurement
from ...uncertainty.quantities import Input, Quantity, over, values_of
from ..citations import KANDA
from ..declaration import Outcome, Procedure
from ..small_loop import OPERATIONS, self_capacitance
from .diagnosis import check_resistance, likely_fault, not_a_loop
from .example import example
from .model import capacitance_in_use, fit_capacitance

# One inductance and one capacitance match the full series within 1 % up to here.
_LARGEST_KB = 0.25

KEYS = (
    Key("recording", FILE, "The sweep, calibrated at the loop's terminals.", "loop.s1p"),
    Key("loop_radius", quantity("m"), "From the centre to the wire's axis.", "160 mm"),
    Key("wire_radius", quantity("m"), "Half the wire's diameter.", "2 mm"),
    Key("band", span("Hz"), "Every point in this band is decided.", ["1 MHz", "10 MHz"]),
    Key("tolerance", quantity("%"), "The largest deviation from the computed inductance.", "3 %"),
    Key(
        "connection",
        choice("reflection", "shunt-through", "series-through"),
        "The loop ends one port, or lies across or between two.",
        "reflection",
        default="reflection",
    ),
    Key("trace", TEXT, "The trace to use, if not S11 (S21 for a through).", "S22", optional=True),
    Key(
        "fixture_delay",
        quantity("s", zero=True),
        "The one-way delay of a matched line between the calibration plane and the loop.",
        "50 ps",
        default="0 ps",
    ),
    Key(
        "fixture_inductance",
        quantity("H", zero=True),
        "Leads in series, as measured with the loop replaced by a short.",
        "8 nH",
        default="0 nH",
    ),
    Key(
        "fixture_capacitance",
        quantity("F", zero=True),
        "Capacitance across the port, as measured with the loop removed.",
        "1.5 pF",
        default="0 pF",
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Take the fixture and the self-capacitance out of the reactance, point by point."""
    connection = measurement["connection"]
    name = "S11" if connection == "reflection" else "S21"
    sweep = measurement.sweep("recording")
    usual = measurement.usual_trace("recording", name) if connection == "reflection" else name
    trace = measurement.trace("recording", measurement["trace"] or usual, phase=True)
    reading, reference = trace.values, 50.0
    if trace.unit == "ohm":
        connection, reading = "reflection", (trace.values - 50) / (trace.values + 50)
    elif trace.unit:
        measurement.refuse("recording", f"is in {trace.unit}. Save S-parameters or impedance")
    elif sweep.reference_impedance:
        reference = sweep.reference_impedance[-1 if trace.name == "S22" else 0]
    else:
        remedy = 'State it: layout = { reference_impedance = "50 ohm" }'
        measurement.refuse("recording", f"does not give its reference impedance. {remedy}")
    radii = measurement["loop_radius"], measurement["wire_radius"]
    computed = float(loop.inductance(*radii))
    highest = _LARGEST_KB * LIGHT_SPEED / (2 * np.pi * radii[0])
    if trace.frequency[-1] > highest:
        problem = "comes too near the loop's self-resonance for it to have one inductance"
        measurement.refuse("band", f"{problem}. End it below {prefixed(highest, 'Hz', 3)}")

    def impedance(x: Mapping[str, Any]) -> Any:
        """At the loop's gap."""
        omega = 2 * np.pi * x["frequency"]
        s = x[name.lower()] * np.exp(2j * omega * x["fixture_delay"])
        top, bottom = {
            "reflection": (1 + s, 1 - s),
            "shunt-through": (s, 2 * (1 - s)),
            "series-through": (2 * (1 - s), s),
        }[connection]
        bottom = bottom / reference - 1j * omega * x["fixture_capacitance"] * top
        return top / bottom - 1j * omega * x["fixture_inductance"]

    def inductance(x: Mapping[str, Any]) -> Any:
        omega, z = 2 * np.pi * x["frequency"], impedance(x)
        return np.imag(z / (1 - 1j * omega * x["self_capacitance"] * z)) / omega

    inputs = {
        name.lower(): Input(reading, "", on_phase=connection == "reflection"),
        "frequency": Input(trace.frequency, "Hz"),
    }
    for key, unit in (("loop_radius", "m"), ("wire_radius", "m"), ("fixture_delay", "s")):
        inputs[key] = Input(measurement[key], unit)
    for key, unit in (("fixture_inductance", "H"), ("fixture_capacitance", "F")):
        inputs[key] = Input(measurement[key], unit)
    values = values_of(inputs)
    theory = self_capacitance(*radii)
    at_gap = impedance(values)
    if not np.isfinite(at_gap).all():
        where = prefixed(trace.frequency[np.argmin(np.isfinite(at_gap))], "Hz")
        problem = f"is a perfect open, with no finite value of inductance at {where}"
        measurement.refuse("recording", f"{problem}. Connect the loop, and sweep again")
    fitted, scatter = fit_capacitance(trace.frequency, at_gap)
    capacitance, line, note = capacitance_in_use(fitted, scatter, trace.frequency.size - 2, theory)
    inputs["self_capacitance"] = Input(capacitance, "F")
    measured = inductance(values | {"self_capacitance": capacitance})
    excess = fitted - capacitance if fitted - capacitance > 3 * scatter else 0.0
    result = Quantity(
        name="inductance",
        title="Inductance",
        unit="H",
        axis=over("Frequency", "Hz", trace.frequency),
        measure=inductance,
        nominal=lambda x: loop.inductance(x["loop_radius"], x["wire_radius"]),
        relative=True,
        lower=-measurement["tolerance"],
        upper=measurement["tolerance"],
        fault=not_a_loop(at_gap, 2 * np.pi * trace.frequency * computed)
        or likely_fault(trace.frequency, measured, computed, excess, *radii),
        elementwise=True,
    )
    findings = [Finding("note", note)]
    if 0.5 < np.median(measured) / computed < 2:
        findings += check_resistance(trace.frequency, at_gap, measurement["tolerance"], *radii)
    if radii[1] > 0.05 * radii[0]:
        text = "The wire is thick for eq. 26, which is 1.3 % low at a radius ratio of 1 to 8."
        findings.append(Finding("warning", text))
    return Outcome(inputs=inputs, quantities=[result], findings=findings, uncertainty=[line])


PROCEDURE = Procedure(
    title="Loop inductance",
    method="The loop's impedance follows from a vector sweep. The fixture and the loop's "
    "self-capacitance are taken out, and the inductance at each frequency is compared with "
    "mu0 b (ln(8b/a) - 2) for loop radius b and wire radius a (Kanda, eq. 26).",
    paper=KANDA,
    keys=KEYS,
    operations=OPERATIONS,
    run=run,
    example=example,
)
