"""The doubly loaded loop in a TEM cell: its responses, cross-responses and critical load."""

from dataclasses import replace
from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.budget import Entry
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over, values_of

from ...budget_lines import method_bound
from ...citations import KANDA
from ...declaration import Outcome, Procedure
from ...suspects import blame
from ..diagnosis.evidence import (
    Cell,
    Evidence,
    one_position_twice,
    only_at,
    silent_cross_response,
    weigh,
)
from ..diagnosis.faults import Responses, diagnose
from ..example import example
from ..model.detectors import UNWANTED, WANTED, Analyser, Diodes, Span, Values
from ..model.responses import LoopInCell, has_critical_load
from .keys import KEYS
from .recordings import read_analyser, read_diodes, read_recordings


def run(measurement: Measurement) -> Outcome:
    """Compare the loop's responses in the cell with Kanda's series."""
    frequency, recordings = read_recordings(measurement)
    cell = Cell.of(measurement)
    read = read_diodes if measurement["detector"] == "diode" else read_analyser
    detector = read(measurement, recordings)
    inputs = _bench_inputs(measurement) | detector.inputs()
    stated = values_of(inputs)
    model = LoopInCell(
        frequency, detector, measurement["line_impedance"], measurement["max_mode"], inputs
    )
    responses = _responses(model, stated, detector)

    # Both the nominal and the measured loop must have a critical load.
    sources = model.sources(stated)
    imbalance = model.gains(stated, sources).imbalance
    solvable = has_critical_load(sources, 1.0) & has_critical_load(sources, imbalance)
    quantities = _response_quantities(measurement, frequency, model)
    quantities.append(_critical_load(measurement, frequency, solvable, model))
    evidence = weigh(quantities, stated, frequency, detector, cell)
    quantities = _where_decided(quantities, frequency, solvable, evidence)

    known = evidence.field_is_known
    quantities = blame(
        quantities,
        inputs,
        lambda: diagnose(measurement, frequency[known], responses.at(known), cell.disturbance),
    )
    findings = [*evidence.findings, *cell.warnings(frequency)]
    if isinstance(detector, Analyser):  # a diode's floor hides so small a response
        findings += silent_cross_response(responses.cross, measurement.simulated)
    if not solvable.all():
        findings.append(_no_critical_load(measurement, frequency, solvable))
    findings.append(_rejection_note(responses, detector))
    return Outcome(
        inputs=inputs,
        quantities=quantities,
        findings=findings,
        unproven=one_position_twice(responses.gains, responses.cross),
        uncertainty=_own_lines(cell, detector),
    )


def _responses(model: LoopInCell, stated: Values, detector: Analyser | Diodes) -> Responses:
    gains = np.array(model.gains(stated, model.sources(stated)))
    cross = np.array([model.e_in_h(stated), model.h_in_e(stated)]) / 100
    low, high = detector.span()
    return Responses(
        gains=gains,
        gain_span=Span(gains * low[WANTED], gains * high[WANTED]),
        cross=cross,
        cross_span=Span(cross * low[UNWANTED] / high[WANTED], cross * high[UNWANTED] / low[WANTED]),
    )


def _where_decided(
    quantities: list[Quantity], frequency: NDArray[Any], solvable: NDArray[Any], evidence: Evidence
) -> list[Quantity]:
    """Each result at the points that can be decided. If there are none, it is only reported."""
    kept = []
    for quantity in quantities:
        given = solvable | (quantity.name != "critical_load")
        decided = given & ~evidence.undecided.get(quantity.name, np.False_)
        if decided.any():
            kept.append(only_at(quantity, frequency, decided))
        elif given.any():
            unlimited = replace(quantity, lower=None, upper=None, stated_limits="")
            kept.append(only_at(unlimited, frequency, given))
    return kept


def _own_lines(cell: Cell, detector: Analyser | Diodes) -> list[Entry]:
    """The method's own errors, each known only by a bound."""
    walls = f"half-width {cell.disturbance:.2g} dB, computed"
    lines = [
        method_bound(
            "the loop's images in the walls", Amount(cell.disturbance, "dB"), "walls", walls
        )
    ]
    if detector.below_floor.any():
        floor = "from no signal to diode_floor"
        lines.append(
            method_bound("readings below diode_floor", Amount(1.0, ""), "below_floor", floor)
        )
    return lines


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
        # What the loop's images in the septum and the wall add to E.
        "walls": Input(0.0, "dB"),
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
            title="Cross-response of the H output to E (share of its response to H)",
            unit="%",
            axis=axis,
            measure=model.e_in_h,
            is_size=True,
            upper=max_cross_response,
            stated_limits=stated_rejection,
        ),
        Quantity(
            name="h_in_e",
            title="Cross-response of the E output to H (share of its response to E)",
            unit="%",
            axis=axis,
            measure=model.h_in_e,
            is_size=True,
            upper=max_cross_response,
            stated_limits=stated_rejection,
        ),
    ]


def _critical_load(
    measurement: Measurement, frequency: NDArray[Any], solvable: NDArray[Any], model: LoopInCell
) -> Quantity:
    tolerance = measurement["critical_load_tolerance"]
    return Quantity(
        name="critical_load",
        title="Critical load",
        unit="ohm",
        axis=over("Frequency", "Hz", frequency),
        measure=lambda values: np.where(solvable, model.measured_critical_load(values), np.nan),
        nominal=model.nominal_critical_load,
        relative=tolerance is None or tolerance.relative,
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


def _rejection_note(responses: Responses, detector: Analyser | Diodes) -> Finding:
    is_bound = detector.below_floor[UNWANTED]
    cross = np.where(is_bound, 2 * responses.cross, responses.cross)
    rejection_of_e, rejection_of_h = -20 * np.log10(cross.max(axis=1))
    text = (
        f"The H output rejects E by at least {rejection_of_e:.1f} dB, and the E output H by "
        f"{rejection_of_h:.1f} dB. That is in a plane wave, without the uncertainty."
    )
    if detector.below_floor.any():
        text += (
            " Readings below diode_floor give only upper bounds. Each counts as half its bound, "
            "with an uncertainty that spans the whole."
        )
    return Finding("note", text)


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
