"""What got worse, and what got better, from one record to the next."""

from dataclasses import dataclass, field

from . import wording
from .record import FAILURES, Record, RequirementResult


@dataclass(frozen=True)
class Change:
    """One requirement's change."""

    kind: str
    id: str
    operation: str
    detail: str


@dataclass
class Difference:
    """The comparison of a new record with a baseline."""

    old: Record
    new: Record
    regressions: list[Change] = field(default_factory=list)
    improvements: list[Change] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def exit_code(self) -> int:
        if self.regressions:
            return 1
        # A run that was cut short, or ran nothing, can neither pass nor serve as a baseline.
        return 0 if _is_firm(self.old) and _is_firm(self.new) else 3

    @property
    def summary(self) -> str:
        count = len(self.regressions)
        if count:
            return f"{count} regression{'s' * (count > 1)}"
        return "No regression" if self.exit_code == 0 else "No firm verdict"


def compare(old: Record, new: Record, accuracy_factor: float) -> Difference:
    """Find new failures, lost coverage, and errors that grew by more than `accuracy_factor`."""
    difference = Difference(old, new, notes=_notes(old, new))
    before = {result.id: result for result in old.requirements if not result.advisory}
    after = {result.id: result for result in new.requirements if not result.advisory}
    advisory = {result.id for result in new.requirements if result.advisory}
    same_suite = (old.suite_version, old.fixtures_sha256) == (
        new.suite_version,
        new.fixtures_sha256,
    )
    for id in sorted((before.keys() | after.keys()) - advisory):
        was, now = before.get(id), after.get(id)
        operation = (after.get(id) or before[id]).operation
        found = _changed_outcome(was, now)
        if not found and was and now and was.outcome == now.outcome == "pass":
            found = _narrowed(was, now, old, new, same_suite) or _blunted(was, now, accuracy_factor)
        if found:
            better = found[0] in ("fixed", "new coverage")
            changes = difference.improvements if better else difference.regressions
            changes.append(Change(found[0], id, operation, found[1]))
    difference.regressions.sort(key=lambda change: change.kind != "new failure")
    return difference


def _changed_outcome(
    was: RequirementResult | None, now: RequirementResult | None
) -> tuple[str, str] | None:
    before, after = (result.outcome if result else "absent" for result in (was, now))
    if now and after in FAILURES and before not in FAILURES:
        return "new failure", " ".join([wording.short_account(now), *now.hints])
    ran = ("pass", "known-failure", *FAILURES)
    if before in ran and (after not in ran or (before, after) == ("pass", "known-failure")):
        return "lost coverage", f"{before} before, {after} now"
    if after == "pass" and before != "pass":
        return "fixed" if before in ran else "new coverage", f"{before} before, pass now"
    return None


def _narrowed(
    was: RequirementResult, now: RequirementResult, old: Record, new: Record, same_suite: bool
) -> tuple[str, str] | None:
    # Counts of random cases vary with the seed, and any count with the suite.
    comparable = same_suite and (
        not now.random or (old.seed, old.batches) == (new.seed, new.batches)
    )
    if comparable and now.cases < was.cases:
        return "lost coverage", f"{was.cases} cases before, {now.cases} now"
    ranges_before = old.subject.domain.get(was.operation, {})
    for name, (low, high) in new.subject.domain.get(now.operation, {}).items():
        earlier = ranges_before.get(name)
        if now.skipped_cases and (not earlier or low > earlier[0] or high < earlier[1]):
            return "lost coverage", f"the declared range of {name} is narrower"
    return None


def _blunted(
    was: RequirementResult, now: RequirementResult, factor: float
) -> tuple[str, str] | None:
    # `accuracy` is never below what rounding explains, so another machine's rounding cannot count.
    if now.random or now.accuracy <= factor * was.accuracy:
        return None
    shares = [wording.share_text(result.worst.share) for result in (was, now) if result.worst]
    growth = now.accuracy / was.accuracy
    return "accuracy fell", f"the error grew at least {growth:.3g} times: {' to '.join(shares)}"


def _is_firm(record: Record) -> bool:
    return record.complete and record.verdict != "incomplete" and bool(record.requirements)


def _notes(old: Record, new: Record) -> list[str]:
    notes = []
    if old.suite_version != new.suite_version:
        notes.append(
            f"The suite versions differ: {old.suite_version} and {new.suite_version}. "
            "A change may come from the suite; make a new baseline to be sure."
        )
    elif old.fixtures_sha256 != new.fixtures_sha256:
        notes.append("The suites' fixtures differ. A change may come from the suite.")
    if old.subject.name != new.subject.name:
        notes.append(f"The subjects differ: {old.subject.name} and {new.subject.name}.")
    for title, record in (("baseline", old), ("new run", new)):
        if not _is_firm(record):
            notes.append(f"The {title} is incomplete. Run it again to the end.")
    if still := sum(result.counts_as_failure for result in new.requirements):
        notes.append(f"The new run is nonconformant: {still} requirements fail in all.")
    return notes
