"""A single-turn loop's inductance from a sweep, against Kanda's eq. 26."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...plans.keys import FILE, TEXT, Key, choice, quantity, span
from ...plans.measurement import Measurement
from ...plans.units import Amount
from ...uncertainty.budget import Entry
from ...uncertainty.quantities import Input, Quantity, over, values_of
from .. import budget_lines, simulation
from ..citations import KANDA
from ..declaration import Example, Outcome, Procedure
from ..small_loop import OPERATIONS, copper_loop, copper_resistance, self_capacitance

# One inductance and one capacitance match the full series within 1 % up to here.
_LARGEST_KB = 0.25
# The fit may find this many times the bare loop's capacitance, for a narrow gap and a connector.
# More than that is not the loop's own, so it stays in the result.
_MOST_CAPACITANCE = 2.0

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
    fitted, scatter = _fit_capacitance(trace.frequency, at_gap)
    capacitance, line, note = _capacitance_in_use(fitted, scatter, trace.frequency.size - 2, theory)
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
        fault=_not_a_loop(at_gap, 2 * np.pi * trace.frequency * computed)
        or _likely_fault(trace.frequency, measured, computed, excess, *radii),
        elementwise=True,
    )
    findings = [Finding("note", note)]
    if 0.5 < np.median(measured) / computed < 2:
        findings += _check_resistance(trace.frequency, at_gap, measurement["tolerance"], *radii)
    if radii[1] > 0.05 * radii[0]:
        text = "The wire is thick for eq. 26, which is 1.3 % low at a radius ratio of 1 to 8."
        findings.append(Finding("warning", text))
    return Outcome(inputs=inputs, quantities=[result], findings=findings, uncertainty=[line])


def _fit_capacitance(frequency: Any, impedance: Any) -> tuple[float, float]:
    """C and its standard error, from 1/L_apparent = 1/L - w^2 C."""
    omega = 2 * np.pi * frequency
    inverse = omega / impedance.imag
    if np.unique(frequency).size < 3 or not np.isfinite(inverse).all():
        return 0.0, np.inf
    # An analyser's noise matters least where the reactance is near 50 ohm.
    weight = np.abs(impedance.imag) / (50**2 + impedance.imag**2)
    top = omega[-1] ** 2
    (slope, _), covariance = np.polyfit(omega**2 / top, inverse, 1, w=weight, cov=True)
    return float(-slope / top), float(np.sqrt(abs(covariance[0, 0])) / top)


def _capacitance_in_use(
    fitted: float, scatter: float, dof: int, theory: float
) -> tuple[float, Entry, str]:
    computed = prefixed(theory, "F", 3)
    if scatter < theory / 2:
        used = min(max(fitted, 0.0), _MOST_CAPACITANCE * theory)
        size, stated = Amount(scatter * 1e12, "pF"), "fit to the sweep"
        line = Entry("self-capacitance", size, "self_capacitance", type="A", dof=dof, stated=stated)
        origin = "fitted to the sweep"
        if used > 0 and used != fitted:
            origin = "the most that can be the loop's own"
        taken = f"{used * 1e12:.2f} pF of self-capacitance was taken out, {origin}"
        return used, line, f"{taken}. Theory gives {computed} for the bare loop."
    size, stated = Amount(theory * 1e12 / np.sqrt(3), "pF"), f"half-width {computed}"
    line = Entry("self-capacitance", size, "self_capacitance", "rectangular", stated=stated)
    note = f"The sweep does not fix the self-capacitance, so theory's {computed} was taken out."
    return theory, line, note


def _check_resistance(
    frequency: Any, impedance: Any, tolerance: float, radius: float, wire: float
) -> list[Finding]:
    """The resistance takes no part in the result, but it shows a bad calibration or joint."""
    resistance = prefixed(float(np.median(impedance.real)), "ohm", 2)
    share = float(np.median(impedance.real / np.abs(impedance)))
    if -100 * share > tolerance:  # an error of that size may as well lie in the reactance
        text = (
            f"The loop's resistance reads as {resistance}, which no passive loop can have. The "
            "impedance is then in error by more than the tolerance: calibrate the analyser again."
        )
        return [Finding("doubt", text)]
    copper = copper_resistance(frequency, radius, wire)
    # Ten times copper's allows for any other metal, and a fifth of |Z| for the analyser's error.
    if share > 0.2 and np.median(impedance.real / copper) > 10:
        text = (
            f"The loop has {resistance} in series, where copper would have "
            f"{prefixed(float(np.median(copper)), 'ohm', 2)}: look for a bad joint or a resistor."
        )
        return [Finding("warning", text)]
    return []


def _not_a_loop(impedance: Any, reactance: Any) -> str:
    """What else is on the port, given the reactance that the loop should have."""
    seen = impedance / reactance
    if np.median(np.abs(seen)) > 100 and np.median(np.abs(impedance)) > 1e3:
        return "Almost no current flows: look for an open port, or a break in the loop."
    if np.median(np.abs(seen.imag)) < 0.1 and np.median(seen.real) > 0.1:
        resistance = prefixed(float(np.median(impedance.real)), "ohm", 2)
        return f"The port sees a plain {resistance}: is a load connected in place of the loop?"
    if seen.size > 1 and np.quantile(np.abs(seen.imag + 1), 0.9) < 0.1:
        return "The reactance has the right size but the wrong sign: was the phase saved reversed?"
    return ""


def _likely_fault(
    frequency: Any, measured: Any, computed: float, excess: float, radius: float, wire: float
) -> str:
    low, typical = measured[: max(1, measured.size // 5)], float(np.median(measured))
    ratio = typical / computed
    if np.median(low) < 0:
        return (
            "The loop reads as a capacitor: look for a break, an open joint or a series capacitor."
        )
    if ratio < 0.1:
        return "Almost no inductance is seen: look for a short across the loop's terminals."
    rise = (2 * np.pi * frequency[-1]) ** 2 * computed * excess
    if rise > max(0.01, abs(np.median(low) / computed - 1)):
        return (
            f"The inductance rises with frequency as if {prefixed(excess, 'F', 2)} of stray "
            "capacitance lay across the loop: look for a cable or adapter beyond the calibration "
            "plane, or state fixture_capacitance or fixture_delay."
        )
    if np.ptp(measured) > 2 * abs(typical - computed):
        return (
            "The inductance varies over the band: look for a loose contact, noise or a resonance."
        )
    for name, factors in (("loop_radius", (0.5, 1)), ("both radii", (0.5, 0.5))):
        if wire < 0.1 * radius and radius > 2e-4 and wire > 1e-4 * radius:
            halved = loop.inductance(radius * factors[0], wire * factors[1])
            if abs(typical / halved - 1) < 0.03:
                return f"The loop matches half the stated size: is a diameter given for {name}?"
    if ratio > 2.5:
        return (
            f"The inductance is {ratio:.1f} times that of one turn: look for more turns or a core."
        )
    if ratio > 1:
        return (
            f"There is {prefixed(typical - computed, 'H', 2)} of extra series inductance: look "
            "for long leads or an adapter beyond the calibration plane, or a larger loop."
        )
    return (
        f"{prefixed(computed - typical, 'H', 2)} of inductance is missing: look for metal or a "
        "closed loop nearby, or a smaller or flattened loop, or thicker wire than stated."
    )


def example(faulty: bool) -> Example:
    """A copper loop. The faulty one hangs on 60 nH of leads."""
    frequency = np.linspace(0.5e6, 12e6, 231)
    impedance = copper_loop(frequency, 0.16, 0.002) + 2j * np.pi * frequency * 60e-9 * faulty
    s11 = (impedance - 50) / (impedance + 50) + simulation.noise(1, 1e-4, frequency.size)
    return Example(
        item="Single-turn copper loop, radius 160 mm",
        files={"loop.s1p": simulation.touchstone("A single-turn loop", frequency, s11)},
        uncertainty=[
            {"source": "network analyser", "distribution": "normal", "standard": "0.5 %"},
            budget_lines.scatter("trace noise", 1e-4, "s11"),
            {
                "source": "loop radius",
                "readings": ["159.6 mm", "160.5 mm", "160.2 mm", "159.4 mm", "160.3 mm"],
                "applies_to": "loop_radius",
            },
            budget_lines.bounded("wire radius", "0.02 mm", "wire_radius"),
        ],
        fault="extra series inductance" if faulty else "",
    )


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
