"""How a stored record differs from the one that its plan gives today."""

import math
from collections.abc import Iterator
from typing import Any

import msgspec
from nearfield_reports.certificate import wording
from nearfield_reports.certificate.numbers import plain
from nearfield_reports.certificate.record import Certificate, Finding, Measurement, Result

# Sensitivities are differences of nearby numbers, so another processor or numpy may move them by
# about 1e-8. This is well above that, and far below the two figures of an uncertainty.
_SAME = 1e-6
# Not computed from the inputs. The documents are checked against these instead.
_CIRCUMSTANCES = ("created", "plan", "software", "documents")
# These are copied from the plan and the recordings. No release computes them differently.
_COPIED = ("format", "generator", "complete", "fields", "missing", "simulated")


def changed_results(stored: Certificate, fresh: Certificate, *, in_full: bool) -> list[str]:
    """Every difference between the records, or only those that other software cannot explain."""
    old, new = msgspec.to_builtins(stored), msgspec.to_builtins(fresh)
    for data in (old, new):
        data["inputs"] = [source["path"].casefold() for source in data["inputs"][1:]]
        for key in _CIRCUMSTANCES if in_full else data.keys() - _COPIED:
            del data[key]
    return [f"Result {change}" for change in _differences(old, new, "")]


def _differences(old: Any, new: Any, path: str, floor: float = 0.0) -> Iterator[str]:
    """One line for each differing value, or for each differing list of plain values."""
    if isinstance(old, dict) and isinstance(new, dict):
        # What is negligible beside a budget's total is rounding, and may differ freely.
        floor = floor or (old.get("standard", 0.0) if "contributions" in old else 0.0)
        for key in old | new:
            yield from _differences(old.get(key), new.get(key), f"{path}.{key}".lstrip("."), floor)
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path} has {len(old)} entries in the record, and {len(new)} recomputed"
            return
        numbers = [abs(value) for value in new if isinstance(value, float)]
        floor = max(numbers, default=1e3 * floor) / 1e3  # a value near zero, beside the others
        lines = [
            line
            for index, pair in enumerate(zip(old, new, strict=True))
            for line in _differences(*pair, f"{path}[{index}]", floor)
        ]
        if len(lines) > 1 and not isinstance(old[0], dict):
            lines = [f"{lines[0]} (and {len(lines) - 1} more in that list)"]
        yield from lines
    elif old != new:
        close = isinstance(old, float) and isinstance(new, float)
        if not (close and math.isclose(old, new, rel_tol=_SAME, abs_tol=_SAME * floor)):
            yield f"{path} is {old!r:.80} in the record, and {new!r:.80} recomputed"


def corrections(stored: Certificate, fresh: Certificate) -> list[str]:
    """What a reader of the certificate would be told differently today, the results first."""
    results: list[str] = []
    findings = list(_findings(stored.findings, fresh.findings))
    pairs = zip(stored.measurements, fresh.measurements, strict=False)
    for number, (old, new) in enumerate(pairs, 1):
        results += _measurement(number, old, new)
        findings += (f"{number}. {line}" for line in _findings(old.findings, new.findings))
    return [plain(line) for line in (*results, *findings)]


def _measurement(number: int, old: Measurement, new: Measurement) -> Iterator[str]:
    if old.verdict != new.verdict:
        then, now = wording.VERDICTS[old.verdict], wording.VERDICTS[new.verdict]
        yield f"{number}. {old.title}: was {then}, is {now}."
    today = {result.name: result for result in new.results}
    for part, result in enumerate(old.results, 1):
        other = today.pop(result.name, None)
        if change := _result(result, other) if other else "is not reported today":
            yield f"{number}.{part} {result.title}: {change}."
    for result in today.values():
        yield f"{number}. Also reported today: {wording.at_deciding_point(result)}."


def _result(old: Result, new: Result) -> str:
    """The change at one point: a deciding one if it shows there, else the first where it does."""
    if _differs(old.axis, new.axis):
        then, now = (
            f"{_said(r, r.deciding_point)} {_where(r, r.deciding_point)}" for r in (old, new)
        )
        return f"was {then.strip()}, is {now.strip()}, among other points"
    numbers = [
        (r.measured, r.measured_expanded, r.value, r.expanded, r.lower, r.upper) for r in (old, new)
    ]
    if not _differs(*numbers) and (old.verdict, old.decisions) == (new.verdict, new.decisions):
        return ""
    for point in (new.deciding_point, old.deciding_point, *range(len(old.axis))):
        if (then := _said(old, point)) != (now := _said(new, point)):
            return f"{_where(old, point)} was {then}, is {now}".strip()
    return "differs only beyond the digits that are printed"


def _differs(old: Any, new: Any) -> bool:
    plainly = (msgspec.json.decode(msgspec.json.encode(side)) for side in (old, new))
    return any(_differences(next(plainly), next(plainly), ""))


def _where(result: Result, point: int) -> str:
    return wording.place(result.axis, point)


def _said(result: Result, point: int) -> str:
    details = [f"deviation {wording.decided(result, point)}"] * bool(result.nominal)
    if result.verdict:
        decision = result.decisions[point] if result.decisions else result.verdict
        limits = wording.limits(msgspec.structs.replace(result, stated_limits=""), point)
        details += [f"allowed {limits}", wording.VERDICTS[decision]]
    return wording.measured(result, point) + (f" [{', '.join(details)}]" if details else "")


def _findings(old: list[Finding], new: list[Finding]) -> Iterator[str]:
    """Notes change nothing, and nor does another order of the same words."""

    def words(finding: Finding) -> list[str]:
        return sorted(finding.text.replace(wording.OF_NOMINAL, "").split())

    for when, these, those in (("Found today", new, old), ("Not found today", old, new)):
        for finding in these:
            if finding.kind != "note" and words(finding) not in map(words, those):
                yield f"{when}: {wording.label(finding)}: {wording.marked(finding)}"
