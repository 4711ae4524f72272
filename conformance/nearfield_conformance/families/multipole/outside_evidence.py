"""Requirements that rest on other programs' recorded answers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from ...declare.cases import Case, listed
from ...declare.comparison import Comparison, close
from ...declare.operation import Operation
from ...declare.requirement import Limit, Subject, requirement
from .cases import wired
from .experiments import POLYGON, REAL_WIRE, full_wave_reading, nec2c_runs, source_flux
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    LOOP_FIELD,
    MULTIPOLE_FIELD,
    MULTIPOLE_FLUX,
    MUTUAL_INDUCTANCE,
    OFFSET_MUTUAL_INDUCTANCE,
)

_SAME_MODEL = Limit(
    2e-8,
    "The solvers use the same filament model. Their quadrupole is two dipoles, which errs by "
    "2e-9, and the subject may be 1e-8 from the truth.",
)


def magnetostatic_record(id: str, operation: Operation, solvers: str) -> None:
    """Require what the magnetostatic solvers answered for this operation."""

    def cases() -> Iterator[Case]:
        record = evidence.load("solver/multipole_magnetostatics.json")
        for solver, answers in record["solvers"].items():
            for row in answers.get(operation.function, []):
                yield Case(row["args"], f"a departure from {solver}", {"recorded": row["answer"]})

    @requirement(
        id,
        f"{operation.name} agrees with the recorded answers of {solvers}",
        operation=operation,
        evidence="solver",
        source=solvers,
        limit=_SAME_MODEL,
        physical=POLYGON,
        cases=listed(cases),
    )
    def check(subject: Subject, recorded: Any, **arguments: Any) -> Comparison:
        return close(subject(operation, **arguments), recorded)


magnetostatic_record("MULTIPOLE-010", MUTUAL_INDUCTANCE, "magpylib and geoana")


magnetostatic_record("MULTIPOLE-015", OFFSET_MUTUAL_INDUCTANCE, "magpylib")


magnetostatic_record("MULTIPOLE-029", LOOP_FIELD, "magpylib and geoana")
magnetostatic_record("MULTIPOLE-034", MULTIPOLE_FIELD, "magpylib")
magnetostatic_record("MULTIPOLE-038", MULTIPOLE_FLUX, "magpylib")


@requirement(
    "MULTIPOLE-064",
    "The currents for a real source loop agree with nec2c, with and without the standard loop",
    operation=CURRENTS,
    also=[MUTUAL_INDUCTANCE],
    evidence="solver",
    source="nec2c 1.3 at 10 MHz, 48 segments to a loop",
    limit=Limit(
        0.005,
        "nec2c is full-wave, which adds about (kr)^2 / 2 = 0.1 %, and its polygons are 0.07 % "
        "longer than the circles. The coupling under test is 20 % or more.",
    ),
    physical=REAL_WIRE,
    cases=listed(
        lambda: (
            Case(
                {k: v for k, v in run.items() if k != "currents"},
                known={"recorded": run["currents"]},
            )
            for run in nec2c_runs("small")
        )
    ),
)
def nec2c_currents(subject: Subject, recorded: Any, **run: Any) -> Comparison:
    radii, heights = np.array(run["radii"]), np.array(run["heights"])
    got = subject(
        CURRENTS,
        frequency=run["frequency"],
        **wired(radii, heights, run["wire_radius"]),
        load=np.full(len(radii), run["resistance"]),
        flux=source_flux(subject, radii, heights - run["source_height"], run["source_radius"]),
    )
    return close(got, recorded)


@requirement(
    "MULTIPOLE-089",
    "From nec2c's currents, Z^A identifies a source loop's A_10 and A_20",
    operation=COMPUTED_CALIBRATION,
    evidence="solver",
    source="nec2c 1.3 at 10 MHz, 48 segments to a loop",
    limit=Limit(
        0.01,
        "Retardation and nec2c's polygons add 0.2 %, and orders 5 and 6 of the 5 cm source up to "
        "0.5 %. The coupling under test is 20 % or more.",
    ),
    physical=REAL_WIRE,
)
def nec2c_moments(subject: Subject) -> Iterator[Comparison]:
    for run in nec2c_runs("small"):
        if len(run["radii"]) == 4:
            yield close(
                full_wave_reading(subject, run),
                [1, 2 * run["source_height"] / run["sphere_radius"]],
            )
