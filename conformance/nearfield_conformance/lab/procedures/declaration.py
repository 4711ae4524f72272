"""What a procedure declares, and what it hands back. See docs/adding-a-procedure.md."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot

from ..plans.keys import Key
from ..plans.measurement import Measurement
from ..uncertainty.budget import Entry
from ..uncertainty.quantities import Input, Quantity


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a procedure found.

    A `fault` among the findings fails the measurement, and a `doubt` withholds a pass.
    `unproven` holds doubts that withhold a failure of the results too: the evidence that they are
    of the item is missing, or the method itself errs.
    `uncertainty` holds budget lines that the data itself gives, such as a fit's scatter.
    """

    inputs: Mapping[str, Input]
    quantities: Sequence[Quantity]
    findings: Sequence[Finding] = ()
    unproven: Sequence[Finding] = ()
    plots: Sequence[Plot] = ()
    uncertainty: Sequence[Entry] = ()


@dataclass(frozen=True, kw_only=True)
class Example:
    """Simulated recordings and their budget, for the plan made of each key's example value.

    `settings` sets optional keys, or overrides an example value. `fault` holds words that the
    certificate must use for the planted fault, and is empty in the sound example.
    """

    item: str
    files: Mapping[str, bytes]
    uncertainty: Sequence[Mapping[str, Any]]
    settings: Mapping[str, Any] = field(default_factory=dict)
    corrections: Sequence[Mapping[str, Any]] = ()
    fault: str = ""


@dataclass(frozen=True, kw_only=True)
class Procedure:
    """A way to measure. `operations` names the library operations that `run` calls.

    `paper` is the full reference for the equations that `method` cites.
    """

    title: str
    method: str
    paper: str = ""
    keys: Sequence[Key]
    operations: Sequence[str]
    run: Callable[[Measurement], Outcome]
    example: Callable[[bool], Example]
