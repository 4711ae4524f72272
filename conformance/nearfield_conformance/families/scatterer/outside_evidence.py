"""The wire against recorded output of other solvers."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from nearfield_fixtures import evidence

from ...declare import json_values as protocol
from ...declare.cases import Case, listed
from ...declare.comparison import Comparison, apart, close
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject, requirement
from . import cases
from . import operations as op
from .cases import LENGTH, STATES, wave_samples
from .closed_forms import Array
from .experiments import AT_MOST, CHAIN, END_MODEL, FINDING, GAP_MODEL, Inversion, at_most, error_db

_NEC = Limit(
    0.03,
    "NEC-2 matches at points, with three-term currents and end caps. On the same mesh it differs "
    "from momwire by up to 1 %, and neither has converged at the ends.",
)
_MOMWIRE = Limit(
    0.01,
    "momwire has the same kernel and gap, with quadratic splines. What differs is the mesh at the "
    "ends, where halving the segments moves a resonant wire's current by 1 %.",
)


def _recorded(solver: str, operation: Operation) -> Iterator[Case]:
    for row in evidence.load(f"solver/scatterer_{solver}.json")[operation.function]:
        inputs = protocol.decode_arguments(row)
        # A sinusoid has one unknown a node, where both solvers have a curved current a segment.
        inputs["unknowns"] = 2 * inputs.pop("segments") - 1
        answer = inputs.pop("answer")
        if operation is op.SCATTERED_FIELD:
            inputs["incident_field"] = wave_samples(inputs["length"], inputs.pop("theta"))
        yield Case(operation.typed(inputs), known={"recorded": answer})


def _agrees(id: str, operation: Operation, solver: str, limit: Limit, physical: Limit) -> None:
    @requirement(
        id,
        f"{operation.name} agrees with {solver} on wires of 0.2 to 5 wavelengths",
        operation=operation,
        evidence="solver",
        source=f"Output recorded from {solver}",
        limit=limit,
        physical=physical,
        cases=listed(partial(_recorded, solver, operation)),
    )
    def check(subject: Subject, recorded: Array, **arguments: object) -> Comparison:
        return close(subject(operation, **arguments), recorded)


_agrees("SCATTERER-056", op.PLANE_WAVE_CURRENT, "nec2c", _NEC, END_MODEL)
_agrees("SCATTERER-057", op.PLANE_WAVE_CURRENT, "momwire", _MOMWIRE, END_MODEL)
_agrees("SCATTERER-058", op.PORT_ADMITTANCE, "nec2c", _NEC, GAP_MODEL)
_agrees("SCATTERER-059", op.PORT_ADMITTANCE, "momwire", _MOMWIRE, GAP_MODEL)
_agrees("SCATTERER-060", op.COUPLING, "nec2c", _NEC, END_MODEL)


@requirement(
    "SCATTERER-061",
    "The loaded wire scatters a plane wave as it does in nec2c",
    operation=op.SCATTERED_FIELD,
    evidence="solver",
    source="Output recorded from nec2c",
    limit=Limit(
        _NEC.value,
        f"{_NEC.reason} NEC's loads act on the current at a gap's centre and not on its mean, so "
        "the gap's capacitance differs. Only that crosses an open port: those states get 5 times "
        "the limit.",
    ),
    physical=END_MODEL,
    cases=listed(partial(_recorded, "nec2c", op.SCATTERED_FIELD)),
)
def scatters_as_nec(subject: Subject, recorded: Array, **arguments: Array) -> Iterator[Comparison]:
    field = subject(op.SCATTERED_FIELD, **arguments)
    has_open = np.isinf(arguments["load_impedance"]).any(axis=1)
    yield close(field[~has_open], recorded[~has_open])
    yield close(field[has_open], recorded[has_open], scale=recorded, widen=5)


def nec_paper_case() -> Arguments:
    """What nec2c gives for the paper's wire, with gaps of 5/210 wavelengths."""
    return protocol.decode_arguments(evidence.load("solver/scatterer_nec2c.json")["paper"])


@requirement(
    "SCATTERER-067",
    "From nec2c's admittances, the load voltages are those of nec2c's own loaded wire",
    operation=op.LOAD_VOLTAGES,
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=Limit(1e-3, "nec2c prints five digits, and a sum over twenty ports may lose one."),
)
def voltages_match_nec(subject: Subject) -> Comparison:
    nec = nec_paper_case()
    voltages = subject(
        op.LOAD_VOLTAGES,
        port_admittance=nec["port_admittance"],
        load_impedance=nec["mixed_loads"],
        short_circuit_current=nec["short_circuit_current"],
    )
    return close(voltages, -nec["mixed_loads"] * nec["mixed_currents"])


@requirement(
    "SCATTERER-068",
    "From nec2c's admittances and its fields in the paper's 21 states, the currents are nec2c's",
    operation=op.PORT_CURRENTS,
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=Limit(
        0.01,
        "nec2c prints phases to 0.01 degree, which is 1e-4, and w has a condition number of 100.",
    ),
)
def currents_match_nec(subject: Subject) -> Comparison:
    nec = nec_paper_case()
    seen = {name: nec[name] for name in ("port_admittance", "coupling", "field")}
    currents = subject(op.PORT_CURRENTS, **seen, load_impedance=cases.one_shorted(20))
    return close(currents, nec["short_circuit_current"])


@requirement(
    "SCATTERER-098",
    "nec2c's fields give the paper's field to -40 dB, once the probe's Y_M and b are nec2c's too",
    operation=op.INCIDENT_FIELD,
    also=[op.PORT_CURRENTS, op.INTERPOLATE_CURRENT],
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=AT_MOST,
)
def calibrated_on_nec(subject: Subject) -> Comparison:
    nec = nec_paper_case()
    probe = {name: nec[name] for name in ("port_admittance", "coupling")}
    inversion = Inversion(subject, {**probe, "load_impedance": STATES})
    return at_most(error_db(inversion(nec["field"])), -40)


@requirement(
    "SCATTERER-107",
    "With nec2c's fields but this model's Y_M and b, the two gap models leave a large error",
    operation=op.PORT_ADMITTANCE,
    also=CHAIN[2:],
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=FINDING,
)
def uncalibrated_on_nec(subject: Subject) -> Comparison:
    inversion = Inversion.of(subject, gap_width=LENGTH / 210)
    return apart(error_db(inversion(nec_paper_case()["field"])), -16.3)
