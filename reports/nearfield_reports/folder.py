"""An output folder that harms no file of the user's, and shows no stale verdict.

A command names the files that it writes, and puts its `mark` (such as "nearfield-conformance
check") in the first 4 kB of each. Only a file with the mark is ever replaced or moved:

    folder = OutputFolder(path, mark, ["results.json", "report.html"])
    folder.retire()            # first of all, so that a failed run leaves no old verdict in place
    folder.write("results.json", data)

A name may be a glob, as in "allure-results/nearfield-*.json".
"""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

_PREVIOUS = "previous"
_HEAD = 4096


class FolderError(Exception):
    """The folder cannot be written, or holds someone else's file under a name that is needed."""


class OutputFolder:
    """The files that one command owns in one folder."""

    def __init__(self, path: Path, mark: str, names: Sequence[str], option: str = "--out") -> None:
        self.path = path
        self._mark = mark.encode()
        self._names = names
        self._option = option  # by which the user names another place

    def retire(self) -> None:
        """Move the last run's files to `previous`, in place of those of the run before it."""
        with self._explained():
            current = self._existing(self.path)
            if not current:
                return
            older = self._existing(self.path / _PREVIOUS)
            for path in [*current, *older]:
                self._refuse_foreign(path)
            for path in older:
                path.unlink()
            for path in current:
                target = self.path / _PREVIOUS / path.relative_to(self.path)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)

    def write(self, name: str, data: bytes) -> None:
        """Write a file whole or not at all."""
        target = self.path / name
        with self._explained():
            if target.exists():
                self._refuse_foreign(target)
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=target.parent, prefix=".writing-") as scratch:
                Path(scratch, target.name).write_bytes(data)
                Path(scratch, target.name).replace(target)

    def _existing(self, root: Path) -> list[Path]:
        return [path for name in self._names for path in sorted(root.glob(name))]

    def _refuse_foreign(self, path: Path) -> None:
        if path.is_file():
            with path.open("rb") as file:
                if self._mark in file.read(_HEAD):
                    return
        raise FolderError(
            f"{path} was not written by {self._mark.decode()}, so it is left alone. "
            f"Move it, or choose another place with {self._option}."
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise FolderError(
                f"Cannot write to the output folder {self.path}: {cause}. "
                f"Choose a writable folder with {self._option}."
            ) from None
