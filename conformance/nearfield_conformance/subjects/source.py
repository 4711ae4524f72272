"""Turn `--impl`, `--command` or `--answers` into a way to reach the subject, in any worker."""

import difflib
import importlib.util
import pkgutil
import platform
import shlex
import sys
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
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
    # The caller's `sys.path`, where a Python subject and its own imports may lie.
    callers_path: tuple[str, ...] = ()
    callers_python: str = ""

    @classmethod
    def of_python(cls, value: str, folder: str) -> "Source":
        """A Python subject, which can import whatever this process can."""
        path = tuple(str(Path(entry).resolve()) for entry in sys.path)
        return cls("impl", value, folder, path, _this_python())

    @property
    def search_path(self) -> tuple[str, ...]:
        """The caller's path, except in a worker whose Python has packages of its own."""
        return self.callers_path if self.callers_python == _this_python() else ()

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
            return [str(path), *self.search_path]
        if self._is_importable():
            return [self.value, *self._module_path()]
        known = [*BUNDLED, *peer_names()]
        nearest = difflib.get_close_matches(self.value, known, n=1)
        raise UsageError(
            f"--impl {self.value!r} is no bundled subject, Python file or importable module. "
            + (f"Did you mean {nearest[0]!r}? " if nearest else "")
            + f"The bundled ones are {', '.join(known)}. For a program, use --command."
        )

    def _module_path(self) -> list[str]:
        """Where a module and its imports are sought: the caller's order, if that finds it too."""
        name = self.value.partition(".")[0]
        in_folder = PathFinder.find_spec(name, [self.folder])
        on_path = PathFinder.find_spec(name, self.search_path)
        is_found_first = (
            self.folder in self.search_path
            and in_folder
            and on_path
            and in_folder.origin == on_path.origin
        )
        if in_folder and not is_found_first:
            return [self.folder, *self.search_path]
        return [*self.search_path, self.folder]

    def _is_importable(self) -> bool:
        spec = self._top_module()
        for part in self.value.split(".")[1:]:
            locations = spec and spec.submodule_search_locations
            spec = PathFinder.find_spec(part, list(locations)) if locations else None
        return spec is not None

    def _top_module(self) -> ModuleSpec | None:
        """Found without importing it, for only the subject's own process may run its code."""
        parts = self.value.split(".")
        if not all(part.isidentifier() for part in parts) or parts[0] == "__main__":
            return None
        on_a_path = PathFinder.find_spec(parts[0], [self.folder, *self.search_path])
        return on_a_path or importlib.util.find_spec(parts[0])

    def refuse_a_namesake(self) -> None:
        """Refuse a module's name if the caller's own `import` means another file by it."""
        name = self.value.partition(".")[0]
        is_ours = name in (*BUNDLED.values(), *peer_names())
        if self.option != "impl" or is_ours or self.value.endswith(".py"):
            return
        judged = importlib.util.find_spec(BUNDLED[name]) if self.is_bundled else self._top_module()
        if name in sys.modules:
            callers = getattr(sys.modules[name], "__spec__", None)
        elif self.folder in self.search_path and not self.is_bundled:
            callers = PathFinder.find_spec(name, self.search_path)
        else:
            return  # as for the command, which imports nothing from the working folder
        if not (judged and judged.origin and callers and callers.origin):
            return
        if Path(judged.origin).resolve() != Path(callers.origin).resolve():
            raise UsageError(
                f"--impl {self.value!r} may be {judged.origin}, or {callers.origin}, which "
                f"`import {name}` gives here. Give the path of the one that you mean."
            )


def _this_python() -> str:
    return f"{platform.node()}:{sys.executable}"


def peer_names() -> list[str]:
    """The bundled adapters for other people's programs."""
    modules = pkgutil.iter_modules(nearfield_peers.__path__)
    return [module.name for module in modules if not module.name.startswith("_")]
