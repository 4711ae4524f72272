"""Other programs' recorded answers, and how closely a model of the real device must agree."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from ...declare import (
    Arguments,
    Case,
    Comparison,
    Limit,
    Operation,
    Subject,
    close,
    listed,
    requirement,
)

POLYGON = Limit(
    0.02,
    "A code may draw each circle as a polygon. One of 72 sides has 0.13 % less area, and lies up "
    "to 0.001 radii inside the wire, which is 1 % of the least distance here.",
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


def nec2c_runs(series: str) -> list[Arguments]:
    """The "small" sensors at 10 MHz, or the "growing" ones at 30 MHz, for 1 A in a source loop."""
    return [
        {**run, "currents": np.array(run["currents"]["re"]) + 1j * np.array(run["currents"]["im"])}
        for run in evidence.load("solver/multipole_nec2c.json")[series]
    ]
