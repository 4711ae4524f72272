"""`verify`: recompute a certificate from its inputs, and list whatever differs."""

import hashlib
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import Any

import msgspec
from nearfield_reports.certificate import documents, record, wording
from nearfield_reports.certificate.record import Certificate

from ...errors import UsageError
from ...running.isolation import isolated
from ..plans.sources import sha256
from .certification import carry_out_plan
from .issuing import RECORD, default_folder

# Sensitivities are differences of nearby numbers, so another processor or numpy may move them by
# about 1e-8. This is well above that, and far below the two figures of an uncertainty.
_SAME = 1e-6
# Not computed from the inputs. The documents are checked against these instead.
_CIRCUMSTANCES = ("created", "plan", "software", "documents")
_MOST_LISTED = 12


@dataclass
class VerifyResult:
    """What became of a certificate. It is true only if `unchanged`, whatever the verdict."""

    certificate: Certificate  # the stored record
    changes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what could not be checked

    @property
    def unchanged(self) -> bool:
        """Whether the inputs, the results and the documents all still agree."""
        return not self.changes

    @property
    def exit_code(self) -> int:
        """That of `nearfield verify`."""
        return 0 if self.unchanged else 1

    def __bool__(self) -> bool:
        return self.unchanged

    def __repr__(self) -> str:
        conclusion = "CHANGED. Do not rely on this certificate."
        if self.unchanged:
            conclusion = (
                f"UNCHANGED. Its {len(self.certificate.inputs)} inputs, its results and its "
                f"documents agree. The verdict is {wording.stamped_verdict(self.certificate)}."
            )
        last_line = f"{self.certificate.fields['id']}: {conclusion}"
        return "\n".join([*self.changes, *self.notes, last_line])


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
    plan = plan or Path(os.path.normpath(folder.resolve() / stored.plan))
    if not plan.is_file():
        raise UsageError(f"The certificate's plan is not at {plan}. Name it with --plan")
    found = VerifyResult(stored)
    found.changes += _changed_inputs(stored, plan)
    fresh = None
    try:
        fresh = carry_out_plan(plan)
    except UsageError as error:
        found.changes.append(f"The results cannot be recomputed: {error}")
    if fresh:
        found.changes += _changed_results(stored, fresh)
    _check_documents(found, folder, fresh)
    return found


def _load(path: Path) -> Certificate:
    remedy = "Name a folder that `nearfield certify` wrote"
    try:
        certificate = record.decode(path.read_bytes())
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}. {remedy}") from None
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        if "$.format" in str(error):
            remedy = "It may be of a newer format: upgrade nearfield-conformance"
        raise UsageError(f"{path} is not a certificate's record: {error}. {remedy}") from None
    if not certificate.inputs or "id" not in certificate.fields:
        raise UsageError(f"{path} has lost its id or its list of inputs. {remedy}")
    return certificate


def _changed_inputs(stored: Certificate, plan: Path) -> Iterator[str]:
    for index, source in enumerate(stored.inputs):
        path = plan.parent / source.path if index else plan
        if change := _changed_file(path, source.sha256):
            yield f"Input {source.path} {change}"


def _changed_file(path: Path, expected: str) -> str:
    try:
        now = sha256(path) if path.is_file() else ""
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    if not now:
        return "is missing"
    return "" if now == expected else f"has changed: SHA-256 {now[:12]}..., was {expected[:12]}..."


def _changed_results(stored: Certificate, fresh: Certificate) -> list[str]:
    old, new = msgspec.to_builtins(stored), msgspec.to_builtins(fresh)
    for data in (old, new):
        for key in _CIRCUMSTANCES:
            del data[key]
        data["inputs"] = [source["path"] for source in data["inputs"][1:]]
    changes = [f"Result {change}" for change in _differences(old, new, "")]
    if len(changes) > _MOST_LISTED:
        changes[_MOST_LISTED:] = [f"And {len(changes) - _MOST_LISTED} more results differ"]
    return changes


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


def _check_documents(found: VerifyResult, folder: Path, fresh: Certificate | None) -> None:
    """Each must have its recorded hash, and that must be the hash of the record's own document."""
    stored = found.certificate
    for name in documents.NAMES:
        if change := _changed_file(folder / name, stored.documents.get(name, "")):
            found.changes.append(f"Document {name} {change}")
    if found.changes or fresh is None:
        return
    then, now = stored.software, fresh.software
    if (then.version, then.libraries) != (now.version, now.libraries):
        found.notes.append(
            "Other versions of the software wrote this certificate, so its documents were checked "
            "against their recorded hashes, but not set again."
        )
        return
    try:
        rendered, _ = documents.render(stored)
    except ValueError as error:
        found.changes.append(f"The documents cannot be set again from the record: {error}")
        return
    for name, data in rendered.items():
        if hashlib.sha256(data).hexdigest() != stored.documents[name]:
            found.changes.append(f"Document {name} is not the one that the record gives")
