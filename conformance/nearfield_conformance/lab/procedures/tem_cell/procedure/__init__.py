"""The doubly loaded loop in a TEM cell: its responses, cross-responses and critical load."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.plans.channels import channels
from nearfield_conformance.lab.plans.keys import (
    FILE,
    TEXT,
    Key,
    choice,
    integer,
    quantity,
    several,
    span,
)
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.first_order import TRIALS, Calculation
from nearfield_conformance.lab.uncertainty.quantities import Input, Model, Quantity, over, values_of

from ...citations import KANDA
from ...declaration import Outcome, Procedure
from ...small_loop import MODES
from ...suspects import blame
from ..diagnosis import diagnose
from ..example import example
from ..model import loop_ports
from .recordings import RECORDINGS, analyser, diodes

# Near the end of its range the critical load runs off to zero or infinity, and means nothing. It
# is given where each response can exceed the other by this factor at some load.
_CROSSING = 1.2

KEYS = (
    Key(
        "h_recording",
        several(FILE),
        "The sum and difference outputs with the loop's axis along H and its gaps towards the "
        "septum and the wall. One file, or one for each output.",
        "h-only.s3p",
    ),
    Key(
        "e_recording",
        several(FILE),
        "The same with the loop's axis along the cell and its gaps on a line along H.",
        "e-only.s3p",
    ),
    Key(
        "detector",
        choice("analyser", "diode"),
        "An analyser gives transmission from the cell's input. Diodes give DC volts.",
        "analyser",
        default="analyser",
    ),
    Key(
        "traces",
        several(TEXT, 2),
        "The sum's and the difference's traces, if not S21 and S31 (diodes: sum and difference).",
        ["S31", "S41"],
        optional=True,
    ),
    Key("loop_radius", quantity("m"), "To the centre of the wire.", "50 mm"),
    Key("wire_radius", quantity("m"), "Half the wire's diameter.", "2 mm"),
    Key("load", quantity("ohm"), "What each balun presents to its gap.", "200 ohm"),
    Key(
        "gap_capacitance",
        quantity("F", zero=True),
        "Across each gap, beyond the loop's own.",
        "0.3 pF",
        default="0 pF",
    ),
    Key("max_mode", integer(1, 200), "The model's last mode. Kanda keeps 1.", MODES, default=MODES),
    Key(
        "chain_loss",
        quantity("dB", signed=True),
        "The loss of a balun and the hybrid, beyond the 3 dB of the split.",
        "0.6 dB",
        default="0 dB",
    ),
    Key("septum_distance", quantity("m"), "From the septum to the wall.", "330 mm"),
    Key(
        "line_impedance",
        quantity("ohm"),
        "Of the cell, the hybrid and the instrument.",
        "50 ohm",
        default="50 ohm",
    ),
    Key(
        "power",
        quantity("W"),
        'For diodes: the net power in the cell, unless the recordings have a column "power".',
        "10 W",
        optional=True,
    ),
    Key("diode_slope", quantity("V"), "For diodes: their n k T / q.", "27 mV", optional=True),
    Key(
        "diode_loading",
        quantity("", zero=True),
        "For diodes: their video resistance over the voltmeter's, if not negligible.",
        0.001,
        optional=True,
    ),
    Key(
        "diode_floor",
        quantity("V"),
        "For diodes: the least voltage that can be told from zero.",
        "2 uV",
        optional=True,
    ),
    Key("band", span("Hz"), "Every point in this band is decided.", ["5 MHz", "120 MHz"]),
    Key("tolerance", quantity("dB"), "Of each antenna factor, from the model's.", "1.5 dB"),
    Key("min_rejection", quantity("dB"), "Of the other field, at each output.", "25 dB"),
    Key(
        "critical_load_tolerance",
        quantity("%"),
        "Of the critical load, from the model's.",
        "20 %",
        optional=True,
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Arrays are [position: H, E][output: sum, difference][frequency]."""
    diode = measurement["detector"] == "diode"
    usual = ("sum", "difference") if diode else ("S21", "S31")
    traces = [channels(measurement, key, usual) for key in RECORDINGS]
    measurement.same_frequencies("e_recording", traces[1][0], traces[0][0])
    frequency, ohms = traces[0][0].frequency, measurement["line_impedance"]
    inputs = {
        "level": Input(0.0, "dB", measurand=True),
        "sum_output": Input(0.0, "dB"),
        "difference_output": Input(0.0, "dB"),
        "h_field": Input(0.0, "dB"),
        "e_field": Input(0.0, "dB"),
        "alignment": Input(0.0, "deg"),
        "septum_distance": Input(measurement["septum_distance"], "m"),
        "chain_loss": Input(measurement["chain_loss"], "dB"),
        "loop_radius": Input(measurement["loop_radius"], "m"),
        "wire_radius": Input(measurement["wire_radius"], "m"),
        "load": Input(measurement["load"], "ohm"),
        "gap_capacitance": Input(measurement["gap_capacitance"], "F"),
    }
    findings = _fit_in_cell(measurement, frequency)
    read = diodes if diode else analyser
    volts = read(measurement, traces, inputs, findings)
    unit_e, unit_h = loop.tem_cell_field(1.0, ohms, 1.0)  # of 1 W, across 1 m
    ports = loop_ports(measurement, frequency, inputs)

    def response(x: Mapping[str, Any], field: int) -> Any:
        """Volts at the field's own output, per V/m of the wave."""
        own = x["difference_output"] - x["e_field"] if field else x["sum_output"] - x["h_field"]
        gain = 10 ** ((x["level"] + own) / 20) * x["septum_distance"] / unit_e
        return volts(x)[field, field] * gain

    def expected(x: Mapping[str, Any], field: int) -> Any:
        """The same by Kanda's eqs. 44 and 45, through matched baluns and a hybrid."""
        shorted, _, admittance = ports(x)[:, field]
        gain = np.sqrt(2 * x["load"] * ohms) * 10 ** (-x["chain_loss"] / 20)
        return gain * np.abs(shorted / (1 + x["load"] * admittance))

    def factor(model: Callable[..., Any], field: int) -> Model:
        return lambda x: 20 * np.log10((1 if field else unit_h / unit_e) / model(x, field))

    def crossed(field: int) -> Model:
        def share(x: Mapping[str, Any]) -> Any:
            output = volts(x)[:, field]
            cell = 10 ** ((x["h_field"] - x["e_field"]) * (-1) ** field / 20)
            return 100 * (cell * output[1 - field] / output[field] + np.radians(x["alignment"]))

        return share

    axis = over("Frequency", "Hz", frequency)
    quantities = [
        Quantity(
            name=f"{name.lower()}_factor",
            title=f"Response to {name} (antenna factor)",
            unit=unit,
            axis=axis,
            measure=factor(response, field),
            nominal=factor(expected, field),
            lower=-measurement["tolerance"],
            upper=measurement["tolerance"],
            trials=TRIALS,
        )
        for field, (name, unit) in enumerate((("H", "dBS/m"), ("E", "dB/m")))
    ]
    quantities += [
        Quantity(
            name=f"{other.lower()}_in_{name.lower()}",
            title=f"Cross-response of the {name} output to {other}",
            unit="%",
            axis=axis,
            measure=crossed(field),
            upper=100 * 10 ** (-measurement["min_rejection"] / 20),
            trials=TRIALS,
        )
        for field, (name, other) in enumerate((("H", "E"), ("E", "H")))
    ]
    stated = values_of(inputs)
    leaks = np.array([crossed(field)(stated) for field in (0, 1)]) / 100
    gains = np.array([response(stated, field) / expected(stated, field) for field in (0, 1)])

    def balance(x: Mapping[str, Any]) -> Any:
        return response(x, 0) / expected(x, 0) / (response(x, 1) / expected(x, 1))

    quantities += _critical_load(measurement, frequency, ports, balance, stated, findings)
    by_h, by_e = -20 * np.log10(leaks.max(axis=1))
    text = f"The H output rejects E by at least {by_h:.1f} dB, and the E output H by {by_e:.1f} dB."
    findings.append(Finding("note", f"{text} That is in a plane wave, without the uncertainty."))
    quantities = blame(quantities, inputs, lambda: diagnose(measurement, frequency, gains, leaks))
    return Outcome(inputs=inputs, quantities=quantities, findings=findings)


def _critical_load(
    measurement: Measurement,
    frequency: NDArray[Any],
    ports: Calculation,
    balance: Calculation,
    stated: Mapping[str, Any],
    findings: list[Finding],
) -> list[Quantity]:
    """The measured ratio of H to E response, carried to other loads by the model's admittances."""
    _, shorted, admittance = np.abs(ports(stated))
    ratios = np.array([np.ones(frequency.size), balance(stated)]) * shorted[0] / shorted[1]
    kept = ((ratios > _CROSSING) & (ratios * _CROSSING < admittance[0] / admittance[1])).all(axis=0)
    limit = measurement["critical_load_tolerance"]
    if not kept.all():
        text = (
            f"At {np.sum(~kept)} of {kept.size} frequencies, from "
            f"{prefixed(frequency[~kept][0], 'Hz')}, no load clearly makes the two responses "
            "equal, so no critical load is given there."
        )
        findings.append(Finding("doubt" if limit else "note", text))
    if not kept.any():
        return []

    def solve(x: Mapping[str, Any], excess: Any) -> Any:
        """The R for which excess |I_sum/(1 + R even)| = |I_difference/(1 + R odd)|."""
        _, shorted, (even, odd) = ports(x)
        weight = np.abs(excess * shorted[0] / shorted[1]) ** 2
        square, linear = (
            np.abs(even) ** 2 - weight * np.abs(odd) ** 2,
            even.real - weight * odd.real,
        )
        return ((weight - 1) / (linear + np.sqrt(linear**2 + square * (weight - 1))))[kept]

    critical = Quantity(
        name="critical_load",
        title="Critical load",
        unit="ohm",
        axis=over("Frequency", "Hz", frequency[kept]),
        measure=lambda x: solve(x, balance(x)),
        nominal=lambda x: solve(x, 1.0),
        relative=True,
        lower=-limit if limit else None,
        upper=limit,
        trials=TRIALS,
    )
    return [critical]


def _fit_in_cell(measurement: Measurement, frequency: NDArray[Any]) -> list[Finding]:
    """Whether the loop fits the cell, and the cell the band."""
    distance = measurement["septum_distance"]
    share = 2 * (measurement["loop_radius"] + measurement["wire_radius"]) / distance
    if share >= 1:
        measurement.refuse("septum_distance", "is less than the loop's diameter")
    findings = []
    if share > 1 / 3:
        text = (
            f"The loop fills {share:.0%} of the space between septum and wall. Above a third it "
            "disturbs the field, which the model leaves out: allow for that in the budget."
        )
        findings.append(Finding("warning", text))
    if frequency[-1] > (cutoff := LIGHT_SPEED / (4 * distance)):
        text = (
            f"Above about {prefixed(cutoff, 'Hz', 2)} a cell of this height carries higher "
            "modes. Unless it is a GTEM cell, its field is not known there."
        )
        findings.append(Finding("warning", text))
    return findings


PROCEDURE = Procedure(
    title="Doubly loaded loop in a TEM cell",
    method="The loop is placed so that it meets only the cell's H, and then only its E. The "
    "field follows from the power and the septum's distance. The sum output's response to H and "
    "the difference output's to E are compared with Kanda's series (eqs. 38 to 45). Each output's "
    "reading in the other position, over that in its own, is its cross-response. The critical "
    "load is the resistance that would make the two responses equal in size in a plane wave: the "
    "measured ratio is carried there by the series' admittances.",
    paper=KANDA,
    keys=KEYS,
    operations=(
        "loop.diode_amplitude",
        "loop.load_currents",
        "loop.mode_admittance",
        "loop.tem_cell_field",
        "loop.unequal_load_currents",
    ),
    run=run,
    example=example,
)
