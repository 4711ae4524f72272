"""How a stored record differs from the one that its plan gives today."""

import math
import re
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
    findings = list(_findings(_sentences(stored.findings, []), _sentences(fresh.findings, [])))
    pairs = zip(stored.measurements, fresh.measurements, strict=False)
    for number, (old, new) in enumerate(pairs, 1):
        results += _measurement(number, old, new)
        said = (_sentences(item.findings, item.results) for item in (old, new))
        findings += (f"{number}. {line}" for line in _findings(*said))
    return [plain(line) for line in (*results, *findings)]


def _measurement(number: int, old: Measurement, new: Measurement) -> Iterator[str]:
    if old.verdict != new.verdict:
        then, now = wording.VERDICTS[old.verdict], wording.VERDICTS[new.verdict]
        yield f"{number}. {old.title}: was {then}, is {now}."
    unmatched, slight = list(new.results), []
    for part, result in enumerate(old.results, 1):
        other = next((found for found in unmatched if found.name == result.name), None)
        if other is None:
            yield f"{number}.{part} {result.title}: is not reported today."
            continue
        unmatched.remove(other)
        if not any(_differences(_outcome(result), _outcome(other), "")):
            continue
        if change := _visible_change(result, other):
            yield f"{number}.{part} {result.title}: {change}."
        else:
            slight.append(f"{number}.{part}")
    if slight:
        yield f"{', '.join(slight)}: the numbers differ only beyond their printed digits."
    for result in unmatched:
        yield f"{number}. Also reported today: {wording.at_deciding_point(result)}."


def _outcome(result: Result) -> dict[str, Any]:
    """What a result says, without how it is worded and how its uncertainty is made up."""
    names = ("measured", "measured_expanded", "value", "expanded", "interval_low", "interval_high")
    decided = ("lower", "upper", "decisions", "verdict")
    return {name: getattr(result, name) for name in (*names, *decided)} | {"at": result.axis.values}


def _visible_change(old: Result, new: Result) -> str:
    """The change at one point: a deciding one if it shows there, else the first where it does."""
    if old.axis.labels != new.axis.labels or any(
        _differences(old.axis.values, new.axis.values, "")
    ):
        then, now = (
            f"{_said(side, side.deciding_point)} {wording.place(side.axis, side.deciding_point)}"
            for side in (old, new)
        )
        return f"was {then.strip()}, is {now.strip()}, and its points differ"
    for point in (new.deciding_point, old.deciding_point, *range(len(old.axis))):
        if (then := _said(old, point)) != (now := _said(new, point)):
            return f"{wording.place(old.axis, point)} was {then}, is {now}".strip()
    return ""


def _said(result: Result, point: int) -> str:
    details = [f"deviation {wording.decided(result, point)}"] * bool(result.nominal)
    if result.verdict:
        decision = result.decisions[point] if result.decisions else result.verdict
        limits = wording.limits(msgspec.structs.replace(result, stated_limits=""), point)
        details += [f"allowed {limits}", wording.VERDICTS[decision]]
    return wording.measured(result, point) + (f" [{', '.join(details)}]" if details else "")


def _sentences(findings: list[Finding], results: list[Result]) -> dict[str, Finding]:
    """Each sentence and its finding. Notes do not count, nor what only repeats a result."""
    repeats = tuple(f"{r.title} {verb} " for r in results for verb in ("is", "deviates by"))
    return {
        sentence: finding
        for finding in findings
        for sentence in re.split(r"(?<=\.) (?=[A-Z])", finding.text)
        if finding.kind != "note" and not sentence.startswith(repeats)
    }


def _findings(old: dict[str, Finding], new: dict[str, Finding]) -> Iterator[str]:
    for finding in dict.fromkeys(new[sentence] for sentence in new if sentence not in old):
        yield f"Found today: {wording.label(finding)}: {wording.marked(finding)}"
    if withdrawn := [sentence for sentence in old if sentence not in new]:
        yield f'Not said today: "{" ".join(withdrawn)}"'
