"""The known-failures file: requirements that are expected to fail, each with its reason."""

from pathlib import Path
from typing import Literal

import msgspec

from ..declare import catalogue
from ..errors import UsageError
from ..subjects.failures import printable
from .settings import read_toml

_EXAMPLE = 'format = 1\n\n[[failure]]\nrequirement = "LOOP-001"\nreason = "why it fails"'


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    requirement: str
    reason: str


class _File(msgspec.Struct, forbid_unknown_fields=True):
    format: Literal[1] = 1
    failure: list[_Entry] = []


def read_known_failures(path: str | None) -> dict[str, str]:
    """The reason for each listed requirement id."""
    if path is None:
        return {}
    try:
        entries = msgspec.convert(read_toml(Path(path)), _File).failure
    except msgspec.ValidationError as error:
        raise UsageError(f"{path}: {error}. The file looks like this:\n\n{_EXAMPLE}") from None
    reasons: dict[str, str] = {}
    for number, entry in enumerate(entries, 1):
        id = entry.requirement.strip().upper()
        place = f"{path}, entry {number}: {entry.requirement!r}"
        if id not in catalogue.requirements():
            raise UsageError(f"{place} is no requirement id. `nearfield list` shows them.")
        if id in reasons:
            raise UsageError(f"{place} is listed twice. Keep one entry.")
        if not entry.reason.strip():
            raise UsageError(f"{place} has no reason. Say why it fails.")
        reasons[id] = printable(" ".join(entry.reason.split()))
    return reasons
