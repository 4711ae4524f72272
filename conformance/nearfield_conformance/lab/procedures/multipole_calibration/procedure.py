"""Multipole loops: the calibration by two known sources against the computed one."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from nearfield import multipole
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot, Series
from numpy.typing import NDArray

from ...plans.channels import channels
from ...plans.keys import FILE, FLAG, TEXT, Key, integer, quantity, several, span
from ...plans.measurement import Measurement
from ...uncertainty.first_order import SMALL, TRIALS, Calculation, first_order
from ...uncertainty.quantities import Input, Model, Quantity, labelled, over, values_of
from ..citations import SARTORI
from ..declaration import Outcome, Procedure
from ..suspects import blame
from .diagnosis import diagnose
from .example import example
from .model import Bench

_SOURCES = ("dipole", "quadrupole")
# Sartori, section II: the model is quasi-static for a sphere of up to 1.7 m at 30 MHz.
_QUASI_STATIC = 1.7 * 30e6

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
    Key("tolerance", quantity("%"), "Of each moment, and of each term of the calibration.", "6 %"),
    Key("max_crosstalk", quantity("%"), "The largest false moment of the other order.", "5 %"),
)


def run(measurement: Measurement) -> Outcome:
    """Currents are [frequency][source: dipole, quadrupole][loop], per ampere in the source."""
    frequency, currents = _currents(measurement)
    radius, count = measurement["sphere_radius"], currents.shape[-1]
    if frequency[-1] * radius > _QUASI_STATIC:
        top = prefixed(_QUASI_STATIC / radius, "Hz", 3)
        measurement.refuse("band", f"passes {top}, where the quasi-static model ends. Narrow it")
    if np.hypot(measurement["source_radius"], measurement["source_spacing"] / 2) > radius / 2:
        measurement.refuse("source_radius", "and source_spacing must fit in half the sphere")
    inputs = {
        "currents": Input(currents, "", measurand=True),
        "probe_gain": Input(np.ones(count, complex), ""),
        **Bench.inputs(measurement),
    }
    stated = values_of(inputs)

    middle = int(np.argmin(np.abs(np.log(frequency**2 / frequency[0] / frequency[-1]))))
    scales = dict.fromkeys(Bench.inputs(measurement), radius)
    scales |= {"wire_radius": measurement["wire_radius"], "conductivity": 1e7}
    scales |= {"probe_resistance": 1.0, "probe_inductance": 1e-6}

    def computed(part: Callable[[Bench], Any], hertz: NDArray[Any]) -> Calculation:
        steps = {name: SMALL * size for name, size in scales.items()}
        return first_order(lambda x: part(Bench.of(measurement, hertz, x)), inputs, steps)

    # A_20 is divided by the sphere's radius, so that both orders are in A m^2.
    scale, one = np.array([1, 1 / radius]), frequency[middle : middle + 1]
    rows = (
        computed(lambda bench: bench.calibration()[:, 0], frequency),
        computed(lambda bench: bench.calibration()[:, 1] / radius, frequency),
    )
    moments = computed(lambda bench: bench.moments() * scale, one)
    expected = computed(lambda bench: bench.currents()[0], one)

    def identified(x: Mapping[str, Any], source: int, order: int) -> Any:
        """Eq. 6."""
        return (rows[order](x) * x["currents"][:, source]) @ x["probe_gain"]

    def crosstalk(source: int) -> Model:
        def share(x: Mapping[str, Any]) -> Any:
            false = identified(x, source, 1 - source) - moments(x)[source, 1 - source]
            return 100 * np.abs(false) / moments(x)[source, source]

        return share

    def moment(source: int) -> Quantity:
        return Quantity(
            name=f"{_SOURCES[source]}_moment",
            title=f"{_SOURCES[source].capitalize()} moment by the computed calibration",
            unit=f"A m^{2 + source}",
            axis=axis,
            measure=lambda x: identified(x, source, source).real * radius**source,
            nominal=lambda x: moments(x)[source, source] * radius**source,
            relative=True,
            lower=-measurement["tolerance"],
            upper=measurement["tolerance"],
            trials=TRIALS,
        )

    axis = over("Frequency", "Hz", frequency)
    quantities = [moment(0), moment(1)] + [
        Quantity(
            name=f"false_{_SOURCES[1 - source]}",
            title=f"False {_SOURCES[1 - source]} of the {_SOURCES[source]} source",
            unit="%",
            axis=axis,
            measure=crosstalk(source),
            upper=measurement["max_crosstalk"],
            trials=TRIALS,
        )
        for source in (0, 1)
    ]
    quantities.append(_terms(measurement, frequency, middle, moments, expected))
    bench = Bench.of(measurement, frequency, stated)
    text = (
        "Moments are for 1 A in the source, and are the part in phase with it. Where the two "
        "orders are compared, the quadrupole is divided by the sphere's radius."
    )
    return Outcome(
        inputs=inputs,
        quantities=blame(quantities, inputs, lambda: diagnose(bench, currents)),
        findings=[Finding("note", text)],
        plots=[_plot(frequency, currents / bench.currents(), source) for source in (0, 1)],
    )


def _currents(measurement: Measurement) -> tuple[NDArray[Any], NDArray[Any]]:
    names = [f"I{number}" for number in range(1, 6 if measurement["standard_loop"] else 5)]
    keys, drive = [f"{source}_recording" for source in _SOURCES], measurement["source_current"]
    traces = [channels(measurement, key, names, phase=True) for key in keys]
    measurement.same_frequencies(keys[1], traces[1][0], traces[0][0])
    if measurement[keys[0]] == measurement[keys[1]]:
        measurement.refuse(keys[1], "is the dipole's recording too. Record each source")
    for key, (trace, *_) in zip(keys, traces, strict=True):
        if trace.unit != ("A" if drive else ""):
            remedy = "Save ratios of currents, or save amperes and give source_current"
            measurement.refuse(key, f"is in {trace.unit or 'ratios'}. {remedy}")
    values = np.array([[trace.values for trace in row] for row in traces]) / (drive or 1.0)
    return traces[0][0].frequency, np.moveaxis(values, -1, 0).copy()


def _terms(
    measurement: Measurement,
    frequency: NDArray[Any],
    index: int,
    moments: Calculation,
    expected: Calculation,
) -> Quantity:
    """Eq. 11 of the measured currents, against eq. 11 of the computed ones.

    Not against eq. 6: two sources leave four loops' calibration open, and eqs. 6 and 11 settle it
    differently, so their terms disagree even for perfect loops.
    """

    def sizes(x: Mapping[str, Any], currents: Any) -> Any:
        dipole, quadrupole = moments(x).diagonal()
        return np.abs(
            multipole.measured_calibration(currents[0, :4], currents[1, :4], dipole, quadrupole)
        )

    return Quantity(
        name="calibration",
        title=f"Measured calibration at {prefixed(frequency[index], 'Hz', 4)}",
        unit="m^2",
        axis=labelled("Term", [f"{name}, loop {n}" for name in _SOURCES for n in range(1, 5)]),
        measure=lambda x: sizes(x, x["currents"][index] * x["probe_gain"]),
        nominal=lambda x: sizes(x, expected(x)),
        relative=True,
        lower=-measurement["tolerance"],
        upper=measurement["tolerance"],
        trials=TRIALS,
    )


def _plot(frequency: NDArray[Any], ratios: NDArray[Any], source: int) -> Plot:
    # By symmetry the quadrupole drives no current in the standard loop, so that has no ratio.
    shown = ratios[:, source, : 4 if source else None].T
    curves = [
        Series(f"Loop {number}", (frequency / 1e3).tolist(), (100 * np.abs(ratio) - 100).tolist())
        for number, ratio in enumerate(shown, 1)
    ]
    title = f"Measured against computed currents, {_SOURCES[source]} source"
    return Plot(title, "Frequency in kHz", "Deviation in %", curves, log_x=True)


PROCEDURE = Procedure(
    title="Multipole loops: measured against computed calibration",
    method="A known dipole and a known quadrupole are placed in turn at the centre of the "
    "short-circuited loops. The calibration computed from the loops' dimensions, with their "
    "mutual inductances (Sartori and others, eq. 6), must turn the measured currents into each "
    "source's own moment and no other. The measured calibration (eq. 11) is compared, term by "
    "term, with the one that the computed currents give.",
    paper=SARTORI,
    keys=KEYS,
    operations=tuple(
        f"multipole.{name}"
        for name in (
            "currents",
            "loop_moment",
            "loop_positions",
            "measured_calibration",
            "mutual_inductance",
            "set_calibration",
            "set_projection",
            "wire_impedance",
        )
    ),
    run=run,
    example=example,
)
