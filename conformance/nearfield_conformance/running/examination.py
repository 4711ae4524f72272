"""Put one batch of a requirement's cases to a subject."""

import math
import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield_reports.record import (
    UNBOUNDED,
    Observation,
    Outcome,
    Profile,
    RequirementResult,
)

from ..declare import json_values
from ..declare.cases import Case, Drawn
from ..declare.comparison import Comparison
from ..declare.operation import Operation, shape_text
from ..declare.requirement import Requirement
from ..subjects.client import Client
from ..subjects.failures import DeclinedError, SubjectError, SubjectLostError, printable
from .diagnosis import diagnose
from .generation import make_cases, shrink
from .spread import spread_of
from .trial import Trial

# Larger arrays are described and not stored: the seed or the frozen file gives them back.
_STORED_ENTRIES = 300


@dataclass(frozen=True)
class _Confined:
    """Holds a check to the operations that it lists, by which support is decided."""

    client: Client
    operations: tuple[Operation, ...]

    def __call__(self, operation: Operation, /, **arguments: Any) -> Any:
        if operation not in self.operations:
            raise ValueError(f"the check calls {operation.name}, which it does not list")
        return self.client(operation, **arguments)

    def refuses(self, operation: Operation, /, **arguments: Any) -> bool:
        return self.client.refuses(operation, **arguments)


def unexamined(
    requirement: Requirement, profile: Profile, outcome: Outcome, message: str = ""
) -> RequirementResult:
    """A result that has no cases."""
    limit = requirement.limit_for(profile)
    assert limit
    return RequirementResult(
        id=requirement.id,
        operation=requirement.operation.name,
        evidence=requirement.evidence,
        outcome=outcome,
        cases=0,
        statement=requirement.statement,
        source=requirement.source,
        limit=limit.value,
        limit_reason=limit.reason,
        advisory=requirement.advisory,
        random=isinstance(requirement.cases, Drawn),
        message=message,
    )


def examine(
    requirement: Requirement,
    client: Client,
    profile: Profile = "numerical",
    seed: int = 0,
    batch: int = 0,
    *,
    explain: bool = True,
) -> RequirementResult:
    """Run the cases. Without `explain`, stop at the first failure and seek no cause."""
    started = time.perf_counter()
    result = unexamined(requirement, profile, "pass")
    result.batches = [batch]
    batch_seed = f"{seed}/{requirement.id}/{batch}"
    trials: list[Trial] = []
    # Wild answers overflow a check's arithmetic. They fail by their size, whatever the filters.
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        for case in make_cases(requirement.cases, batch_seed):
            trial = _try(requirement, client, case, result.limit)
            if trial is None:
                result.skipped_cases += 1
                continue
            trials.append(trial)
            if isinstance(trial.problem, SubjectLostError) or (trial.failed and not explain):
                break
        _summarise(result, requirement, trials)
        if explain and result.outcome == "fail" and not requirement.advisory:
            result.hints = diagnose(requirement, trials)
            if batch == 0:
                result.simplest = _simplest(requirement, client, batch_seed, result.limit)
    result.seconds = round(time.perf_counter() - started, 4)
    return result


def _try(requirement: Requirement, client: Client, case: Case, limit: float) -> Trial | None:
    subject = _Confined(client, requirement.operations)
    comparisons: list[Comparison] = []
    try:
        found = requirement.check(subject, **case.inputs, **(case.known or {}))
        for comparison in [found] if isinstance(found, Comparison) else found:
            comparisons.append(comparison)
        if not comparisons:
            raise ValueError("the check compared nothing")
    except DeclinedError:
        # What was compared before the subject declined still counts against it.
        partial = Trial(case, comparisons, limit)
        return partial if comparisons and partial.failed else None
    except SubjectError as problem:
        return Trial(case, comparisons, limit, problem)
    except Exception as error:
        cause = f"the check could not go on from the answers: {type(error).__name__}: {error}"
        return Trial(case, comparisons, limit, SubjectError("error", cause))
    return Trial(case, comparisons, limit)


def _summarise(result: RequirementResult, requirement: Requirement, trials: list[Trial]) -> None:
    if unasked := [t for t in trials if t.problem and t.problem.outcome == "not-run"]:
        result.outcome, result.message = "not-run", str(unasked[0].problem)
        trials = [t for t in trials if not (t.problem and t.problem.outcome == "not-run")]
    if not trials:
        if result.skipped_cases and result.outcome == "pass":
            result.outcome = "unsupported"
            result.message = "every case lies outside the domain that the subject declared"
        elif result.outcome == "pass":
            result.outcome, result.message = "error", "the requirement has no cases"
        return
    failed = [trial for trial in trials if trial.failed]
    lost = isinstance(trials[-1].problem, SubjectLostError)
    worst = trials[-1] if lost else max(trials, key=lambda trial: trial.share)
    result.cases, result.failed_cases = len(trials), len(failed)
    result.worst = _observe(worst)
    result.accuracy = float(f"{max(trial.beyond_rounding for trial in trials):.3g}")
    result.spread = spread_of(requirement.operation, trials)
    result.published = [c.published for t in trials for c in t.comparisons if c.published]
    if failed:
        result.outcome = worst.problem.outcome if worst.problem else "fail"
        result.message = str(worst.problem or "")


def _simplest(
    requirement: Requirement, client: Client, seed: str, limit: float
) -> Observation | None:
    if not (isinstance(requirement.cases, Drawn) and requirement.cases.hypothesis):
        return None
    failures: list[Trial] = []

    def fails(case: Case) -> bool:
        trial = _try(requirement, client, case, limit)
        if trial and trial.failed and not trial.problem:
            failures.append(trial)
            return True
        return False

    shrink(requirement.cases, seed, fails)
    return _observe(failures[-1]) if failures else None


def _observe(trial: Trial) -> Observation:
    inputs = {name: _stored(value) for name, value in trial.case.inputs.items()}
    if trial.problem:
        return Observation(
            inputs, None, None, UNBOUNDED, trial.limit, UNBOUNDED, trial.case.exposes
        )
    worst = trial.worst
    allowed = worst.allowed(trial.limit)
    return Observation(
        inputs,
        _stored(worst.got),
        _stored(worst.expected),
        float(worst.error) if worst.error < UNBOUNDED else UNBOUNDED,
        float(allowed) if math.isfinite(allowed) else trial.limit,
        trial.share,
        trial.case.exposes,
    )


def _stored(value: Any) -> Any:
    if isinstance(value, str):
        return value
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "biufc":
        return printable(f"{value!s:.120}")
    if array.size > _STORED_ENTRIES:
        return f"an array of shape {shape_text(array.shape)}"
    return json_values.encode(array)
