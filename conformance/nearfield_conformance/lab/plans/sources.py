"""The files that a certificate rests on: found, read and hashed in one place."""

import hashlib
import os
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from nearfield.instruments import ReadError, Scan, Sweep
from nearfield.instruments.layout import Layout
from nearfield_reports.certificate.record import Source

from .keys import Table, suggestion

Reading = TypeVar("Reading", Sweep, Scan)


class Sources:
    """The files read so far, the plan first."""

    def __init__(self, plan: Path, simulated: bool = False) -> None:
        self.simulated = simulated  # by the plan's own word
        self._folder = plan.parent
        self._read: dict[tuple[Any, ...], Any] = {}
        self.files: dict[str, Source] = {}
        self._note([plan.parent / as_on_disk(plan).name], simulated=False)

    def read(
        self,
        reader: Callable[..., Reading],
        table: Table,
        key: str,
        name: str | tuple[str, ...],
        layout: Layout,
    ) -> Reading:
        """The file `name`, or the files of one scan, which the plan gives under `key`."""
        names = (name,) if isinstance(name, str) else name
        paths = tuple(self._find(table, key, each) for each in names)
        path = paths if len(paths) > 1 else paths[0]
        if (reader, path, layout) not in self._read:
            reading = self._read[reader, path, layout] = reader(path, layout)
            self._note(reading.files, reading.simulated)
        found: Reading = self._read[reader, path, layout]
        return found

    def _find(self, table: Table, key: str, name: str) -> Path:
        """A plan written on Windows may use backslashes, and any letter case."""
        path = self._folder
        try:
            for part in _parts(name):
                entry = _entry(path, part)
                if entry is None:
                    hint = suggestion(part, _listing(path))
                    problem = f'has no "{part}" in {path.absolute()}{hint}'
                    table.refuse(key, f"{problem}. Files are found relative to the plan")
                path = entry
        except OSError as error:
            table.refuse(key, f"cannot be opened: {error.strerror}")
        return path

    def _note(self, paths: Iterable[Path], simulated: bool) -> None:
        for path in paths:
            name = relative(path, self._folder)
            self.files[name] = Source(name, sha256(path), path.stat().st_size, simulated)


def read_layout(table: Table, key: str) -> Layout:
    """The columns and units that a plan states under `key`."""
    stated = table.tables(key)
    if len(stated) > 1:
        table.refuse(key, "must be one table")
    try:
        return Layout.from_mapping(stated[0].typed if stated else {})
    except ReadError as error:
        table.refuse(key, f"is not understood: {error}")


def sha256(path: Path) -> str:
    """A file's hash in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def relative(path: Path, folder: Path) -> str:
    """The way from a folder to a file, or the full path if they are on different drives."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:
        return path.absolute().as_posix()


def find_file(folder: Path, name: str) -> Path | None:
    """The file that a record names, in any letter case, kind of slash or Unicode normal form.

    The exact name comes first. None means that no file fits, or that several fit equally well.
    """
    # A backslash may also be a letter of a name, except on Windows.
    for parts in (Path(name).parts, _parts(name)):
        path = _follow(folder, parts)
        if path and os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises if access is denied)
            return path
    return None


def as_on_disk(path: Path) -> Path:
    """A path as its folders list it. Windows and macOS also open it under other spellings."""
    exists = os.path.exists(path)  # noqa: PTH110 (Path.exists raises if access is denied)
    return (exists and _follow(Path(), path.parts)) or path


def _parts(name: str) -> tuple[str, ...]:
    return Path(name.replace("\\", "/")).parts


def _follow(folder: Path, parts: Iterable[str]) -> Path | None:
    for part in parts:
        try:
            entry = _entry(folder, part)
        except OSError:
            return None
        if entry is None:
            return None
        folder = entry
    return folder


def _entry(folder: Path, typed: str) -> Path | None:
    """The entry of a folder that `typed` means, under its true name."""
    path = folder / typed
    if typed == ".." or Path(typed).anchor:
        return path
    names = _listing(folder)
    if typed in names:
        return path
    alike = [name for name in names if _folded(name) == _folded(typed)]
    if len(alike) == 1:
        return folder / alike[0]
    if not path.exists():
        return None
    # Windows also opens a short name such as RECORD~1.S1P, and a name with a dot added.
    long_name = path.resolve().name
    return folder / long_name if long_name in names and not path.is_symlink() else path


def _listing(folder: Path) -> list[str]:
    """Empty where a folder cannot be listed. Its files may still open under their exact names."""
    try:
        return sorted(entry.name for entry in folder.iterdir())
    except OSError:
        return []


def _folded(name: str) -> str:
    """Unicode's canonical caseless form."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).casefold())
