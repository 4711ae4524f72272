"""Run the suite against the planted faults, each in this process."""

from collections.abc import Iterator, Sequence

import nearfield
from nearfield_reports.record import FAMILIES

from ..declare import catalogue
from ..declare.cases import Drawn
from ..declare.fault import Fault
from ..errors import UsageError
from ..subjects.client import Client
from ..subjects.server import Server
from .examination import examine


def select_faults(patterns: Sequence[str]) -> list[Fault]:
    """The faults planted in the operations that match."""
    names = [
        name for name in catalogue.operations() if catalogue.matches([name], patterns or ["*"])
    ]
    families = [family for family in FAMILIES if any(n.startswith(f"{family}.") for n in names)]
    faults = [
        f for family in families for f in catalogue.faults(family) if f.operation.name in names
    ]
    if not faults:
        raise UsageError(
            f"--only {' '.join(patterns)} matches no operation. `nearfield list --operations` "
            "shows them."
        )
    return faults


def catchers(fault: Fault, seed: int) -> Iterator[str]:
    """The requirements that a fault fails by a wrong answer, those with fixed cases first.

    A replacement that merely raises an exception proves nothing, so errors do not count.
    """
    client = Client(lambda: Server(nearfield, {fault.operation.name: fault.replacement}))
    relevant = [
        requirement
        for requirement in catalogue.requirements(fault.operation.family).values()
        if fault.operation in requirement.operations and not requirement.advisory
    ]
    for requirement in sorted(relevant, key=lambda found: isinstance(found.cases, Drawn)):
        result = examine(requirement, client, seed=seed, explain=False)
        if result.outcome == "fail" and "refused" not in result.message:
            yield requirement.id
