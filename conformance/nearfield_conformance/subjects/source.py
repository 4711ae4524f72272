"""Turn `--impl`, `--command` or `--answers` into a way to reach the subject, in any worker."""

import difflib
import importlib.machinery
import importlib.util
import pkgutil
import shlex
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

import msgspec
import nearfield_peers

from ..errors import UsageError
from .client import Channel, Client
from .process import Process
from .server import BUNDLED


class Source(msgspec.Struct, frozen=True):
    """The option that names a subject, its value, and the folder in which it was given."""

    option: Literal["impl", "command", "answers"]
    value: str
    folder: str
    # The caller's `sys.path`, which a notebook or a test run may have added to.
    search_path: tuple[str, ...] = ()

    @property
    def is_bundled(self) -> bool:
        """The library and the reference must meet advisory requirements too."""
        return self.option == "impl" and self.value in BUNDLED

    def client(self, timeout: float, *, full_domain: bool = False) -> Client:
        """A client that has not started the subject yet."""
        return Client(self.connector(), timeout, full_domain=full_domain)

    def connector(self) -> Callable[[], Channel]:
        """What starts the subject, each time that it is called."""
        if self.option == "answers":
            from .answers.reading import AnswerFile

            answers = AnswerFile(Path(self.folder, self.value))
            return lambda: answers
        folder = self.folder if Path(self.folder).is_dir() else None  # absent on a remote worker
        return partial(Process, self.command_line(), folder)

    def command_line(self) -> list[str] | str:
        """What to run. No shell is involved."""
        if self.option == "impl":
            # -P keeps the user's folder from shadowing the bundled packages.
            return [sys.executable, "-P", "-m", f"{__package__}.server", *self._python_target()]
        try:
            words = shlex.split(self.value, posix=sys.platform != "win32")
        except ValueError as error:
            raise UsageError(f"--command {self.value!r}: {error}. Balance its quotes.") from None
        if not words:
            raise UsageError(
                '--command is empty. Give the program to run, as in --command "./mine".'
            )
        return self.value if sys.platform == "win32" else words

    def _python_target(self) -> list[str]:
        if self.value in BUNDLED:
            return [BUNDLED[self.value]]
        if self.value in peer_names():
            return [f"nearfield_peers.{self.value}"]
        path = Path(self.folder, self.value).resolve()
        if self.value and (
            (path.suffix == ".py" and path.is_file()) or (path / "__init__.py").is_file()
        ):
            return [str(path)]
        if import_path := self._import_path():
            return [self.value, *import_path]
        known = [*BUNDLED, *peer_names()]
        nearest = difflib.get_close_matches(self.value, known, n=1)
        raise UsageError(
            f"--impl {self.value!r} is no bundled subject, Python file or importable module. "
            + (f"Did you mean {nearest[0]!r}? " if nearest else "")
            + f"The bundled ones are {', '.join(known)}. For a program, use --command."
        )

    def _import_path(self) -> list[str]:
        """Where the subject's process must look for the module, or nothing if there is none."""
        # Found without importing it, for only the subject's own process may run its code.
        first, *rest = self.value.split(".")
        if not all(part.isidentifier() for part in (first, *rest)) or first == "__main__":
            return []
        finder = importlib.machinery.PathFinder
        searched = [self.folder, *self.search_path]
        homes = [folder for folder in searched if finder.find_spec(first, [folder])]
        spec = finder.find_spec(first, homes) or importlib.util.find_spec(first)
        for part in rest:
            locations = spec and spec.submodule_search_locations
            spec = finder.find_spec(part, list(locations)) if locations else None
        return [self.folder, *homes] if spec else []


def peer_names() -> list[str]:
    """The bundled adapters for other people's programs."""
    modules = pkgutil.iter_modules(nearfield_peers.__path__)
    return [module.name for module in modules if not module.name.startswith("_")]
