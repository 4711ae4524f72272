"""`verify`: hold a certificate's inputs and documents against its record, and recompute it."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from os.path import expanduser
from pathlib import Path

import msgspec
import numpy as np
from msgspec.structs import replace
from nearfield_reports.certificate import documents, record, wording
from nearfield_reports.certificate.record import Certificate, Result, Software, worst

from ...errors import UsageError
from ...running.isolation import isolated
from ..plans.sources import find_file, sha256
from .agreement import PDF, disagreements
from .certification import carry_out_plan
from .differences import changed_results, corrections
from .folder.hiding import moved_to
from .issuing import RECORD, default_folder
from .reading_pdf import read_pdf
from .software import check_software

_MOST_LISTED = 12  # lines of one kind, so that the conclusion stays in view
_OUTCOMES = {"pass": "pass", "conditional-pass": "pass", "no-statement": "not-run"}


@dataclass
class VerifyResult:
    """What became of a certificate. It is true only if `unchanged`, whatever the verdict.

    `changes` holds every reason not to rely on it. `corrections` holds what today's software
    computes differently from the other software that wrote it. They are no changes, but a
    corrected verdict is one, and then `verdict_corrected` says that nothing was altered.
    """

    certificate: Certificate  # the stored record
    changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what could not be checked
    corrections: list[str] = field(default_factory=list)
    verdict_corrected: bool = False

    @property
    def unchanged(self) -> bool:
        """Whether the inputs, the record and the documents agree, and the verdict stands."""
        return not self.changes

    @property
    def exit_code(self) -> int:
        """That of `nearfield verify`."""
        return 0 if self.unchanged else 1

    def __bool__(self) -> bool:
        return self.unchanged

    def __repr__(self) -> str:
        lines = _first([f"Correction: {line}" for line in self.corrections], "corrections")
        last_line = f"{self.certificate.fields['id']}: {self._conclusion()}"
        return "\n".join([*self.notes, *lines, *self.changes, last_line])

    def _conclusion(self) -> str:
        if self.verdict_corrected:
            return (
                "VERDICT CHANGED. This is no tampering: the inputs and the documents agree with "
                "the record. But do not rely on its verdict."
            )
        if self.changes:
            return "CHANGED. Do not rely on this certificate."
        inputs, verdict = len(self.certificate.inputs), wording.stamped_verdict(self.certificate)
        if self.corrections:
            return (
                f"UNCHANGED, with the corrections above. Its {inputs} inputs and its documents "
                f"agree with its record. The verdict is still {verdict}."
            )
        return (
            f"UNCHANGED. Its {inputs} inputs, its results and its documents agree. "
            f"The verdict is {verdict}."
        )


def _first(lines: list[str], what: str) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"And {more} more {what}"] if more > 1 else lines


def verify(
    certificate: str | PathLike[str], *, plan: str | PathLike[str] | None = None
) -> VerifyResult:
    """Recompute a certificate from its inputs. Raises `UsageError` if there is none.

    `certificate` is its folder, or any file in that. `plan` is needed only if the plan has moved.
    """
    moved_plan = None if plan is None else Path(expanduser(plan))
    with isolated():
        return _verify(Path(expanduser(certificate)), moved_plan)


def _verify(target: Path, plan: Path | None) -> VerifyResult:
    folder = target.parent if target.is_file() else target
    if target.suffix.lower() == ".toml" and not (folder / RECORD).exists():
        folder = default_folder(target)
    stored = _load(target if target.suffix.lower() == ".json" else folder / RECORD)
    if plan is None:
        recorded = Path(os.path.normpath(folder.resolve() / stored.plan))
        plan = find_file(Path(), str(recorded)) or recorded
    if not plan.is_file():
        raise UsageError(f"The certificate's plan is not at {plan}. Name it with --plan")
    today = check_software([])
    ours = replace(stored.software, checks=[]) == today
    found = VerifyResult(stored, list(_changed_inputs(stored, plan)))
    if not ours:  # else the whole record is recomputed
        found.changes += _contradictions(stored)
    document_changes = _changed_documents(stored, folder, ours)
    try:
        fresh = _recompute(stored, plan)
    except UsageError as error:
        found.verdict_corrected = not (ours or found.changes or document_changes)
        refusal = "Today's software refuses the plan, so its verdict does not stand"
        cause = refusal if found.verdict_corrected else "The results cannot be recomputed"
        found.changes.append(f"{cause}: {error}")
    else:
        found.changes += _first(changed_results(stored, fresh, in_full=ours), "results differ")
        if not (ours or found.changes or document_changes):
            _correct(found, fresh)
    found.changes += document_changes
    if not ours:
        found.notes += _other_software(stored.software, today, bool(document_changes))
    return found


def _recompute(stored: Certificate, plan: Path) -> Certificate:
    fresh = carry_out_plan(plan)
    # A finding about the plan begins with its name, and it may have been renamed since.
    now, then = (f"{certificate.inputs[0].path}: " for certificate in (fresh, stored))
    findings = [replace(found, text=found.text.replace(now, then, 1)) for found in fresh.findings]
    return replace(fresh, findings=findings)


def _correct(found: VerifyResult, fresh: Certificate) -> None:
    found.corrections = corrections(found.certificate, fresh)
    if fresh.verdict != found.certificate.verdict:
        then, now = wording.VERDICTS[found.certificate.verdict], wording.VERDICTS[fresh.verdict]
        found.changes.append(f"The certificate says {then}, but today's software gives {now}.")
        found.verdict_corrected = True


def _other_software(then: Software, now: Software, documents_differ: bool) -> Iterator[str]:
    which = f"release {then.version}, and this is {now.version}"
    if then.version == now.version:
        same_code = then.fingerprint == now.fingerprint
        which = f"release {then.version} with other {'libraries' if same_code else 'code'}"
    yield (
        f"Other software wrote this certificate: {which}. The words and numbers of its documents "
        "were compared with its record, but not the curves of their plots."
    )
    if documents_differ and _release(then.version) > _release(now.version):
        yield "A newer release may word its documents in another way. Upgrade, and verify again."


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]{1,9}", version)]


def _load(path: Path) -> Certificate:
    remedy = "Name a folder that `nearfield certify` wrote"
    try:
        certificate = record.decode(path.read_bytes())
    except OSError as error:
        if moved := moved_to(path.parent):
            remedy = f"An interrupted run left the folder at {moved}: rename it back"
        raise UsageError(f"Cannot read {path}: {error.strerror}. {remedy}") from None
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        if "$.format" in str(error):
            remedy = "It may be of a newer format: upgrade nearfield-conformance"
        raise UsageError(f"{path} is not a certificate's record: {error}. {remedy}") from None
    if not certificate.inputs or "id" not in certificate.fields:
        raise UsageError(f"{path} has lost its id or its list of inputs. {remedy}")
    return certificate


def _contradictions(stored: Certificate) -> Iterator[str]:
    """No document shows every deviation, nor the verdicts that `requirements` repeats."""
    listed = Counter((requirement.id, requirement.verdict) for requirement in stored.requirements)
    decided: Counter[tuple[str, str]] = Counter()
    for number, item in enumerate(stored.measurements, 1):
        for result in filter(_contradicts_itself, item.results):
            yield f"The record's values of M{number}-{result.name} contradict its other numbers"
        verdicts = [result.verdict for result in item.results if result.verdict]
        decided.update((f"M{number}-{r.name}", r.verdict) for r in item.results if r.verdict)
        if not verdicts or worst(verdicts) != item.verdict:
            decided[f"M{number}-findings", item.verdict] += 1
    wrong = {name for name, _ in decided.items() ^ listed.items()}
    names = {name for name, _ in wrong}
    names |= {r.id for r in stored.requirements if r.outcome != _OUTCOMES.get(r.verdict, "fail")}
    if names:
        yield f"The record's requirements contradict its results: {', '.join(sorted(names))}"


def _contradicts_itself(result: Result) -> bool:
    """Whether a deviation is not that of the measured value, as a difference or in percent."""
    if len(result.value) != len(result.measured) or len(result.nominal) not in (
        0,
        len(result.value),
    ):
        return True
    measured, nominal = np.array(result.measured), np.array(result.nominal or 0.0)
    with np.errstate(all="ignore"):
        deviations = measured - nominal, 100 * (measured / nominal - 1)
    return not any(np.allclose(result.value, found, rtol=1e-6, atol=1e-9) for found in deviations)


def _changed_inputs(stored: Certificate, plan: Path) -> Iterator[str]:
    for index, source in enumerate(stored.inputs):
        path = find_file(plan.parent, source.path) if index else plan
        if change := _changed_file(path, source.sha256):
            yield f"Input {source.path} {change}"
        elif path and path.stat().st_size != source.size:
            yield f"Input {source.path} is not of the size that the record gives"


def _changed_file(path: Path | None, expected: str) -> str:
    try:
        now = sha256(path) if path and path.is_file() else ""
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if not now:
        return "is missing"
    return "" if now == expected else f"has changed: SHA-256 {now[:12]}..., was {expected[:12]}..."


def _changed_documents(stored: Certificate, folder: Path, ours: bool) -> list[str]:
    """Each must have its recorded hash, and say what the record says."""
    changes = [
        f"Document {name} {change}"
        for name in documents.NAMES
        if (change := _changed_file(folder / name, stored.documents.get(name, "")))
    ]
    try:
        files = {name: (folder / name).read_bytes() for name in documents.NAMES}
    except OSError as error:
        return changes or [f"Document {error.filename} cannot be read: {error.strerror}"]
    if not ours or changes:
        return changes + disagreements(stored, files)
    try:
        rendered, warnings = documents.render(stored)
    except (LookupError, ValueError, ArithmeticError) as error:
        return [f"The documents cannot be set again from the record: {error}"]
    differing = [name for name in documents.NAMES if files[name] != rendered[name]]
    if not differing:
        return []
    # A letter that the bundled fonts lack is set in whichever font the computer has.
    fonts = read_pdf(rendered[PDF]).fonts
    if PDF in differing and (warnings or any("DejaVu" not in font for font in fonts)):
        differing.remove(PDF)
    changes = [f"Document {name} is not the one that the record gives" for name in differing]
    return changes + disagreements(stored, files)
