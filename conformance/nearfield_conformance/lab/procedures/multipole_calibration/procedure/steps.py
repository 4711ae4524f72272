"""Multipole loops: the calibration by two known sources against the computed one."""

from functools import partial
from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot, Series
from numpy.typing import NDArray

from ....plans.chain import Chain
from ....plans.channels import channels
from ....plans.keys import FILE, FLAG, TEXT, Key, integer, quantity, several, span
from ....plans.measurement import Measurement
from ....uncertainty.quantities import Input, Quantity, labelled, over, values_of
from ...budget_lines import method_bound
from ...citations import SARTORI
from ...declaration import Outcome, Procedure
from ...suspects import blame
from ..diagnosis import diagnose
from ..example import example
from ..model import ALL_LOOPS, DIPOLE, QUADRUPOLE, SENSOR_LOOPS, Bench, Calibration, Design
from .evidence import common_delay, dead_loops, undecided

# Sartori, section II: the model is quasi-static for a sphere of up to 1.7 m radius at 30 MHz.
_MAX_RADIUS_TIMES_FREQUENCY = 1.7 * 30e6
_FULL_WAVE = method_bound(
    "quasi-static model",
    Amount(1.0, ""),
    "full_wave",
    "from the sphere's and the coils' size in wavelengths",
)

KEYS = (
    Key(
        "dipole_recording",
        several(FILE),
        "Each loop's current over the dipole source's, with phase: one table with the columns I1 "
        "to I4, or one sweep for each loop, from the top down.",
        "dipole.csv",
    ),
    Key("quadrupole_recording", several(FILE), "The same for the quadrupole.", "quadrupole.csv"),
    Key("traces", several(TEXT), "The currents' names.", ["A", "B", "C", "D"], optional=True),
    Key("sphere_radius", quantity("m"), "Of the sphere on which the loops lie.", "225 mm"),
    Key("wire_radius", quantity("m"), "Half the diameter of the loops' wire.", "1 mm"),
    Key("conductivity", quantity("S/m"), "Of that wire.", "5.8e7 S/m", default="5.8e7 S/m"),
    Key(
        "probe_resistance",
        quantity("ohm", zero=True),
        "What a current probe and the joint add to each loop.",
        "20 mohm",
        default="0 ohm",
    ),
    Key(
        "probe_inductance",
        quantity("H", zero=True),
        "The inductance that they add.",
        "5 nH",
        default="0 H",
    ),
    Key(
        "standard_loop",
        FLAG,
        "The loop on the equator is closed. Its current is then recorded too, as I5.",
        True,
        default=False,
    ),
    Key("source_radius", quantity("m"), "Of the sources' coils.", "50 mm"),
    Key("source_turns", integer(1, 10_000), "Of each coil.", 1, default=1),
    Key(
        "source_spacing",
        quantity("m"),
        "Between the quadrupole's two opposed coils. The upper one turns as the dipole's does.",
        "60 mm",
    ),
    Key(
        "source_current",
        quantity("A"),
        "Only where the currents are recorded in amperes: the source's, of zero phase.",
        "1 A",
        optional=True,
    ),
    Key("band", span("Hz"), "Every point in this band is decided.", ["9 kHz", "1 MHz"]),
    Key(
        "tolerance",
        quantity("%"),
        "Of each moment, and of each term of the calibration in size and in quadrature. In "
        "percent of the value computed from the dimensions.",
        "6 %",
    ),
    Key(
        "max_crosstalk",
        quantity("%"),
        "The largest false moment of the other order, in percent of the source's own moment.",
        "5 %",
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Find each source's moments from the loops' currents, and compare the two calibrations."""
    closed_loops = ALL_LOOPS if measurement["standard_loop"] else SENSOR_LOOPS
    frequency, currents, chain = _read_currents(measurement, closed_loops)
    _refuse_outside_model(measurement, frequency)
    inputs = _inputs(measurement, currents, chain, closed_loops)
    turns = measurement["source_turns"]
    whole = Bench.of(Design.of(values_of(inputs)), frequency, closed_loops, turns)
    faults, plots = dead_loops(whole, currents), _plots(frequency, currents / whole.currents())

    # What is left of the band may still fail. If nothing is left, all of it is only reported.
    left_out, doubts = undecided(measurement, whole, inputs["currents"])
    if not left_out.all():
        frequency, currents = frequency[~left_out], currents[~left_out]
        inputs = _inputs(measurement, currents, chain.at(~left_out), closed_loops)

    model = Calibration(frequency, closed_loops, turns, inputs)
    bench = model.bench(values_of(inputs))
    delay, of_delay = common_delay(measurement, bench, currents)
    quantities = [
        *_moment_quantities(measurement, frequency, model),
        *_term_quantities(measurement, frequency, model, delay),
    ]
    note = (
        "Moments are for 1 A in the source, and are the part in phase with it. Where the two "
        "orders are compared, the quadrupole is divided by the sphere's radius."
    )
    return Outcome(
        inputs=inputs,
        quantities=blame(quantities, inputs, lambda: diagnose(bench, currents)),
        findings=[*faults, *([] if left_out.all() else doubts), *of_delay, Finding("note", note)],
        unproven=doubts if left_out.all() else [],
        plots=plots,
        uncertainty=[_FULL_WAVE],
    )


def _read_currents(
    measurement: Measurement, loops: int
) -> tuple[NDArray[Any], NDArray[Any], Chain]:
    """The frequencies, the currents [frequency][source][loop] per ampere, and their chain."""
    names = [f"I{index + 1}" for index in range(loops)]
    dipole = channels(measurement, "dipole_recording", names, phase=True)
    quadrupole = channels(measurement, "quadrupole_recording", names, phase=True)
    measurement.same_frequencies("quadrupole_recording", quadrupole[0], dipole[0])

    source_current = measurement["source_current"]
    expected_unit = "A" if source_current else ""
    by_source = []
    for key, traces in (("dipole_recording", dipole), ("quadrupole_recording", quadrupole)):
        unit = traces[0].unit
        if unit != expected_unit:
            remedy = "Save ratios of currents, or save amperes and give source_current"
            measurement.refuse(key, f"is in {unit or 'ratios'}. {remedy}")
        by_source.append([trace.values for trace in traces])
    currents = np.array(by_source) / (source_current or 1.0)  # [source][loop][frequency]
    chains = [Chain.stack([t.chain for t in traces], axis=1) for traces in (dipole, quadrupole)]
    return dipole[0].frequency, np.moveaxis(currents, -1, 0).copy(), Chain.stack(chains, axis=1)


def _refuse_outside_model(measurement: Measurement, frequency: NDArray[Any]) -> None:
    sphere_radius = measurement["sphere_radius"]
    if frequency[-1] * sphere_radius > _MAX_RADIUS_TIMES_FREQUENCY:
        top = prefixed(_MAX_RADIUS_TIMES_FREQUENCY / sphere_radius, "Hz", 3)
        measurement.refuse("band", f"passes {top}, where the quasi-static model ends. Narrow it")
    source_extent = np.hypot(measurement["source_radius"], measurement["source_spacing"] / 2)
    if source_extent > sphere_radius / 2:
        measurement.refuse("source_radius", "and source_spacing must fit in half the sphere")


def _inputs(
    measurement: Measurement, currents: NDArray[Any], chain: Chain, loops: int
) -> dict[str, Input]:
    """What a budget may move. The last three are departures from the design."""
    return {
        "currents": Input(currents, "", measurand=True, chain=chain),
        "probe_gain": Input(np.ones(loops, complex), ""),
        "full_wave": Input(0.0, ""),
        "sphere_radius": Input(measurement["sphere_radius"], "m"),
        "wire_radius": Input(measurement["wire_radius"], "m"),
        "conductivity": Input(measurement["conductivity"], "S/m"),
        "probe_resistance": Input(measurement["probe_resistance"], "ohm"),
        "probe_inductance": Input(measurement["probe_inductance"], "H"),
        "source_radius": Input(measurement["source_radius"], "m"),
        "source_spacing": Input(measurement["source_spacing"], "m"),
        "loop_radii": Input(np.zeros(ALL_LOOPS), "m"),
        "loop_heights": Input(np.zeros(ALL_LOOPS), "m"),
        "source_height": Input(0.0, "m"),
    }


def _moment_quantities(
    measurement: Measurement, frequency: NDArray[Any], model: Calibration
) -> list[Quantity]:
    """By the computed calibration (eq. 6): each source's own moment, and its false one."""
    axis = over("Frequency", "Hz", frequency)
    return [
        Quantity(
            name="dipole_moment",
            title="Dipole moment by the computed calibration",
            unit="A m^2",
            axis=axis,
            measure=model.measured_dipole,
            nominal=model.nominal_dipole,
            relative=True,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="quadrupole_moment",
            title="Quadrupole moment by the computed calibration",
            unit="A m^3",
            axis=axis,
            measure=model.measured_quadrupole,
            nominal=model.nominal_quadrupole,
            relative=True,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="false_quadrupole",
            title="False quadrupole (share of the dipole source's moment)",
            unit="%",
            axis=axis,
            measure=model.false_quadrupole,
            is_size=True,
            **measurement.at_most("max_crosstalk"),
        ),
        Quantity(
            name="false_dipole",
            title="False dipole (share of the quadrupole source's moment)",
            unit="%",
            axis=axis,
            measure=model.false_dipole,
            is_size=True,
            **measurement.at_most("max_crosstalk"),
        ),
    ]


def _term_quantities(
    measurement: Measurement, frequency: NDArray[Any], model: Calibration, delay: float
) -> list[Quantity]:
    """The measured calibration (eq. 11), against the one that the computed currents give."""
    terms = [
        f"{order}, loop {index + 1}"
        for order in ("dipole", "quadrupole")
        for index in range(SENSOR_LOOPS)
    ]
    places = [prefixed(hertz, "Hz", 6) for hertz in frequency]
    over_band = labelled("Term", [f"{term}, at {place}" for term in terms for place in places])
    return [
        Quantity(
            name="calibration",
            title=f"Measured calibration at {prefixed(model.centre_frequency, 'Hz', 4)}",
            unit="m^2",
            axis=labelled("Term", terms),
            measure=model.measured_centre_terms,
            nominal=model.nominal_centre_terms,
            relative=True,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="calibration_over_band",
            title="Measured calibration over the band",
            unit="m^2",
            axis=over_band,
            measure=model.measured_terms,
            part_of="calibration",
            nominal=model.nominal_terms,
            relative=True,
            **measurement.within("tolerance"),
        ),
        Quantity(
            name="calibration_quadrature",
            title="Measured calibration in quadrature (share of the computed term)",
            unit="%",
            axis=over_band,
            measure=partial(model.quadrature, delay=delay),
            part_of="calibration",
            **measurement.within("tolerance"),
        ),
    ]


def _plots(frequency: NDArray[Any], ratios: NDArray[Any]) -> list[Plot]:
    """`ratios` are the measured currents over the computed ones, [frequency][source][loop]."""
    return [
        _plot("dipole", frequency, ratios[:, DIPOLE]),
        # By symmetry the quadrupole drives no current in the standard loop, so that has no ratio.
        _plot("quadrupole", frequency, ratios[:, QUADRUPOLE, :SENSOR_LOOPS]),
    ]


def _plot(source: str, frequency: NDArray[Any], ratios: NDArray[Any]) -> Plot:
    curves = [
        Series(f"Loop {number}", (frequency / 1e3).tolist(), (100 * np.abs(ratio) - 100).tolist())
        for number, ratio in enumerate(ratios.T, 1)
    ]
    title = f"Measured against computed currents, {source} source"
    return Plot(title, "Frequency in kHz", "Deviation in %", curves, log_x=True)


PROCEDURE = Procedure(
    title="Multipole loops: measured against computed calibration",
    method="A known dipole and a known quadrupole are placed in turn at the centre of the "
    "short-circuited loops. The calibration computed from the loops' dimensions, with their "
    "mutual inductances (Sartori and others, eq. 6), must turn the measured currents into each "
    "source's own moment and no other. The measured calibration (eq. 11) is compared, term by "
    "term and in size and phase, with the one that the computed currents give. What the sources' "
    "orders 5 and up add to their moments is computed and taken out.",
    paper=SARTORI,
    keys=KEYS,
    operations=(
        "multipole.currents",
        "multipole.loop_moment",
        "multipole.loop_positions",
        "multipole.measured_calibration",
        "multipole.mutual_inductance",
        "multipole.set_calibration",
        "multipole.set_projection",
        "multipole.wire_impedance",
    ),
    run=run,
    example=example,
)
