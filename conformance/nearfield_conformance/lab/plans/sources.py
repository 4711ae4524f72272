"""The files that a certificate rests on: found, read and hashed in one place."""

import hashlib
import os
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

    def __init__(self, plan: Path) -> None:
        self._folder = plan.parent
        self._read: dict[tuple[Any, ...], Any] = {}
        self.files: dict[str, Source] = {}
        self._note([plan], simulated=False)

    def read(
        self, reader: Callable[..., Reading], table: Table, key: str, name: str, layout: Layout
    ) -> Reading:
        """The file `name`, which the plan gives under `key`."""
        path = self._find(table, key, name)
        if (reader, path, layout) not in self._read:
            reading = self._read[reader, path, layout] = reader(path, layout)
            self._note(reading.files, reading.simulated)
        found: Reading = self._read[reader, path, layout]
        return found

    def _find(self, table: Table, key: str, name: str) -> Path:
        """A plan written on Windows may use backslashes, and any letter case."""
        path = self._folder
        try:
            for part in Path(name.replace("\\", "/")).parts:
                if (path / part).exists():
                    path = path / part
                    continue
                names = sorted(entry.name for entry in path.iterdir()) if path.is_dir() else []
                alike = [other for other in names if other.casefold() == part.casefold()]
                if len(alike) != 1:
                    problem = f'has no "{part}" in {path.absolute()}{suggestion(part, names)}'
                    table.refuse(key, f"{problem}. Files are found relative to the plan")
                path = path / alike[0]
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
