"""The sentences and numbers that every view of a record shares."""

import os
import shlex
import subprocess
from collections import Counter
from typing import Any

from .record import FAILURES, UNBOUNDED, Observation, Record, RequirementResult

_SHOWN_ENTRIES = 6
_STATUSES = (*FAILURES, "not-run", "known-failure", "pass", "advisory", "unsupported")


def subject_name(record: Record) -> str:
    """What the subject calls itself, or else how it was reached."""
    subject = record.subject
    return f"{subject.name} {subject.version}".strip() or " ".join(subject.reached_by[1:2])


def status(result: RequirementResult) -> str:
    """The outcome, with unmet advice told apart from failures that count."""
    return (
        "advisory"
        if result.advisory and result.outcome not in ("pass", "unsupported")
        else result.outcome
    )


def by_urgency(results: list[RequirementResult]) -> list[RequirementResult]:
    """Failures first, and what is unsupported last."""
    return sorted(results, key=lambda result: _STATUSES.index(status(result)))


def tally(results: list[RequirementResult]) -> str:
    """As in "41 pass, 2 fail"."""
    counts = Counter(map(status, results))
    return ", ".join(
        f"{counts[word]} {word}{' unmet' * (word == 'advisory')}"
        for word in _STATUSES
        if counts[word]
    )


def meaning(record: Record) -> str:
    """What the verdict means for this run."""
    binding = [result for result in record.requirements if not result.advisory]
    counts = Counter(result.outcome for result in binding)
    if record.verdict == "conformant":
        kind = "binding " * (len(binding) < len(record.requirements))
        return f"All {len(binding)} {kind}requirements of the {record.profile} profile passed."
    if record.verdict == "nonconformant":
        failed = sum(result.counts_as_failure for result in binding)
        cut = "" if record.complete else " The run was also cut short."
        return (
            f"{failed} requirement{'s' * (failed != 1)} failed, and {counts['pass']} passed.{cut}"
        )
    if record.verdict == "incomplete":
        if any(result.cases for result in binding):
            return f"No firm verdict: {counts['not-run']} requirements were not run to the end."
        return "No firm verdict: no case ran."
    skipped = sum(result.skipped_cases for result in binding)
    gaps = {
        "only part of the profile was selected": not record.whole_profile or record.shard,
        f"{counts['unsupported']} are unsupported": counts["unsupported"],
        f"{counts['known-failure']} are known failures": counts["known-failure"],
        f"{skipped} cases lie outside the subject's declared domain": skipped,
    }
    reasons = "; ".join(text for text, applies in gaps.items() if applies)
    return f"{counts['pass']} requirement{'s' * (counts['pass'] != 1)} passed, but {reasons}."


def to_fix(record: Record) -> list[RequirementResult]:
    """The failures, those with a likely cause first, and each operation once before any twice."""
    failures = sorted(
        (result for result in record.requirements if result.counts_as_failure),
        key=lambda result: (result.outcome == "fail", not result.hints),
    )
    seen: Counter[str] = Counter()
    turns = []
    for result in failures:
        turns.append(seen[result.operation])
        seen[result.operation] += 1
    return [failures[index] for index in sorted(range(len(failures)), key=turns.__getitem__)]


def headline(result: RequirementResult) -> str:
    """As in "LOOP-021 failed in 37 of 200 cases: ..."."""
    verb = {"timeout": "timed out", "error": "gave an error"}.get(result.outcome, "failed")
    extent = f" in {result.failed_cases} of {result.cases} cases" if result.failed_cases else ""
    return f"{result.id} {verb}{extent}: {result.statement}"


def short_account(result: RequirementResult) -> str:
    """One line on a requirement that did not pass."""
    word = status(result)
    if word in FAILURES:
        return headline(result)
    return f"{word}: {result.known_reason or result.message or headline(result)}".split("\n")[0]


def explanation(record: Record, result: RequirementResult) -> list[str]:
    """The lines under a failure's headline, which end with what to do next."""
    lines = []
    if result.worst and result.failed_cases:
        lines += _case_lines("worst case", result.worst)
        if result.simplest and result.simplest.inputs != result.worst.inputs:
            lines += _case_lines("simplest case", result.simplest)
    return [*lines, *result.message.splitlines(), *result.hints, f"rerun: {rerun(record, result)}"]


def rerun(record: Record, result: RequirementResult) -> str:
    """The command that repeats one requirement."""
    words = ["nearfield", "check", *record.subject.reached_by]
    words += ["--profile", record.profile] * (record.profile != "numerical")
    words += ["--thorough", str(record.batches)] * (record.batches > 1 and result.random)
    words += ["--require", result.id] * (result.required and not result.cases)
    words += ["--only", result.id, "--seed", str(record.seed)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def inputs_text(case: Observation) -> str:
    """As in "frequency=1e+08 loop_radius=0.16"."""
    return " ".join(f"{name}={value_text(value, 10)}" for name, value in case.inputs.items())


def answer_text(case: Observation, value: Any) -> str:
    """An answer with enough digits to show the case's error."""
    return value_text(value, 6 if case.error > 1e-4 else 12)


def value_text(value: Any, digits: int) -> str:
    """A value as the protocol writes it, shortened for reading."""
    if isinstance(value, dict) and value.keys() == {"re", "im"}:
        real, imaginary = _flat(value["re"]), _flat(value["im"])
        entries = [
            f"{complex(float(a), float(b)):.{digits}g}"
            for a, b in zip(real, imaginary, strict=False)
        ]
        return _listed(entries) if isinstance(value["re"], list) else f"({entries[0]})"
    if isinstance(value, list):
        return _listed([value_text(entry, digits) for entry in _flat(value)])
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def error_text(error: float) -> str:
    """An error, or a share of a limit, to two digits."""
    return "unbounded" if error >= UNBOUNDED else f"{error:.2g}"


def share_text(share: float) -> str:
    """How much of its limit a case used."""
    if share >= UNBOUNDED:
        return "no usable answer"
    return f"{float(f'{share:.2g}'):.4g} {'times' if share > 1 else 'of'} the limit"


def ranges_text(ranges: dict[str, tuple[float, float]]) -> str:
    """As in "kb 0.05 to 2"."""
    return ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in ranges.items())


def _case_lines(title: str, case: Observation) -> list[str]:
    lines = [f"{title}  {inputs_text(case)}"] if case.inputs else []
    if case.got is not None:
        lines.append(
            f"got {answer_text(case, case.got)}, expected {answer_text(case, case.expected)}, "
            f"error {error_text(case.error)}, limit {case.allowed:.2g}"
        )
    return lines + [f"this case exposes: {case.exposes}"] * bool(case.exposes)


def _flat(value: Any) -> list[Any]:
    return [entry for row in value for entry in _flat(row)] if isinstance(value, list) else [value]


def _listed(entries: list[str]) -> str:
    more = f", ... {len(entries)} in all" if len(entries) > _SHOWN_ENTRIES else ""
    return f"[{', '.join(entries[:_SHOWN_ENTRIES])}{more}]"
