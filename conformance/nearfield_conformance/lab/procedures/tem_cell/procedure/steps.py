"""The doubly loaded loop in a TEM cell: its responses, cross-responses and critical load."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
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
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over, values_of

from ...citations import KANDA
from ...declaration import Outcome, Procedure
from ...small_loop import MODES
from ...suspects import blame
from ..diagnosis import Responses, diagnose
from ..example import example
from ..model import Analyser, Diodes, LoopInCell, has_critical_load
from .recordings import read_analyser, read_diodes, read_recordings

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
    """Compare the loop's responses in the cell with Kanda's series."""
    frequency, recordings = read_recordings(measurement)
    findings = _check_cell(measurement, frequency)
    detector: Analyser | Diodes
    if measurement["detector"] == "diode":
        detector, floor_findings = read_diodes(measurement, recordings)
        findings += floor_findings
    else:
        detector = read_analyser(measurement, recordings)

    inputs = _bench_inputs(measurement) | detector.inputs()
    stated = values_of(inputs)
    model = LoopInCell(
        frequency, detector, measurement["line_impedance"], measurement["max_mode"], inputs
    )
    quantities = _response_quantities(measurement, frequency, model)

    sources = model.sources(stated)
    gains = model.gains(stated, sources)
    # Both the nominal and the measured loop must have a critical load.
    solvable = has_critical_load(sources, 1.0) & has_critical_load(sources, gains.imbalance)
    if solvable.any():
        quantities.append(_critical_load(measurement, frequency, solvable, model))
    if not solvable.all():
        findings.append(_no_critical_load(measurement, frequency, solvable))

    responses = Responses(
        h_gain=gains.h,
        e_gain=gains.e,
        e_in_h=model.e_in_h(stated) / 100,
        h_in_e=model.h_in_e(stated) / 100,
    )
    findings.append(_rejection_note(responses))
    quantities = blame(quantities, inputs, lambda: diagnose(measurement, frequency, responses))
    return Outcome(inputs=inputs, quantities=quantities, findings=findings)


def _check_cell(measurement: Measurement, frequency: NDArray[Any]) -> list[Finding]:
    """Whether the loop fits the cell, and the band stays below the cell's higher modes."""
    septum_distance = measurement["septum_distance"]
    filled = 2 * (measurement["loop_radius"] + measurement["wire_radius"]) / septum_distance
    if filled >= 1:
        measurement.refuse("septum_distance", "is less than the loop's diameter")
    findings = []
    if filled > 1 / 3:
        text = (
            f"The loop fills {filled:.0%} of the space between septum and wall. Above a third it "
            "disturbs the field, which the model leaves out: allow for that in the budget."
        )
        findings.append(Finding("warning", text))
    # Here the cell's whole height, twice the septum's distance, is half a wavelength.
    cutoff = LIGHT_SPEED / (4 * septum_distance)
    if frequency[-1] > cutoff:
        text = (
            f"Above about {prefixed(cutoff, 'Hz', 2)} a cell of this height carries higher "
            "modes. Unless it is a GTEM cell, its field is not known there."
        )
        findings.append(Finding("warning", text))
    return findings


def _bench_inputs(measurement: Measurement) -> dict[str, Input]:
    """What a budget may move, whichever the detector. Those that are zero stand for errors."""
    return {
        # The gain of both outputs together, and of each alone.
        "level": Input(0.0, "dB", measurand=True),
        "sum_output": Input(0.0, "dB"),
        "difference_output": Input(0.0, "dB"),
        # The fields at the loop over those of an ideal cell, and the loop's angle to them.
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


def _response_quantities(
    measurement: Measurement, frequency: NDArray[Any], model: LoopInCell
) -> list[Quantity]:
    """The two antenna factors and the two cross-responses."""
    axis = over("Frequency", "Hz", frequency)
    stated_rejection = f"at least {measurement.typed('min_rejection')} of rejection"
    max_cross_response = 100 * 10 ** (-measurement["min_rejection"] / 20)
    return [
        Quantity(
            name="h_factor",
            title="Response to H (antenna factor)",
            unit="dBS/m",
            axis=axis,
            measure=model.measured_h_factor,
            nominal=model.nominal_h_factor,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="e_factor",
            title="Response to E (antenna factor)",
            unit="dB/m",
            axis=axis,
            measure=model.measured_e_factor,
            nominal=model.nominal_e_factor,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="e_in_h",
            title="Cross-response of the H output to E",
            unit="%",
            axis=axis,
            measure=model.e_in_h,
            upper=max_cross_response,
            stated_limits=stated_rejection,
        ),
        Quantity(
            name="h_in_e",
            title="Cross-response of the E output to H",
            unit="%",
            axis=axis,
            measure=model.h_in_e,
            upper=max_cross_response,
            stated_limits=stated_rejection,
        ),
    ]


def _critical_load(
    measurement: Measurement, frequency: NDArray[Any], solvable: NDArray[Any], model: LoopInCell
) -> Quantity:
    return Quantity(
        name="critical_load",
        title="Critical load",
        unit="ohm",
        axis=over("Frequency", "Hz", frequency[solvable]),
        measure=lambda values: model.measured_critical_load(values)[solvable],
        nominal=lambda values: model.nominal_critical_load(values)[solvable],
        relative=True,
        **measurement.within("critical_load_tolerance"),
    )


def _no_critical_load(
    measurement: Measurement, frequency: NDArray[Any], solvable: NDArray[Any]
) -> Finding:
    """This withholds a pass only if the plan sets a tolerance for the critical load."""
    left_out = frequency[~solvable]
    text = (
        f"At {left_out.size} of {frequency.size} frequencies, from "
        f"{prefixed(left_out[0], 'Hz')}, no load clearly makes the two responses "
        "equal, so no critical load is given there."
    )
    return Finding("doubt" if measurement["critical_load_tolerance"] else "note", text)


def _rejection_note(responses: Responses) -> Finding:
    rejection_of_e = -20 * np.log10(responses.e_in_h.max())
    rejection_of_h = -20 * np.log10(responses.h_in_e.max())
    return Finding(
        "note",
        f"The H output rejects E by at least {rejection_of_e:.1f} dB, and the E output H by "
        f"{rejection_of_h:.1f} dB. That is in a plane wave, without the uncertainty.",
    )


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
