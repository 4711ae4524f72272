"""Switch a folder from one certificate to the next, by moves that can be undone.

All that needs room is first written into a work folder inside it, with a journal of the moves.
An issued certificate is copied whole to `replaced/N` before any of its files moves. The record
leaves first and arrives last, so where it stands, its own three documents stand beside it.
"""

import errno
import hashlib
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Annotated

import msgspec
from nearfield_reports.folder import PREVIOUS, rename

from ...plans.sources import sha256
from .names import NAMES, REPLACED, WORK

_NEW, _OLD, _COPY, _JOURNAL = (f"{WORK}/{name}" for name in ("new", "old", "copy", "journal"))

# A journal is read from disk, so it may name nothing but a certificate's files in this folder.
_Place = Annotated[
    str, msgspec.Meta(pattern=rf"^(({_NEW}|{_OLD}|{PREVIOUS})/)?({'|'.join(NAMES)})$")
]


class Move(msgspec.Struct):
    """One file's move, within the folder."""

    source: _Place
    target: _Place
    sha256: str  # so that no other file is ever moved back in its stead


class Switch(msgspec.Struct):
    """The journal. The switch is made once its last move is."""

    moves: Annotated[list[Move], msgspec.Meta(min_length=1)]
    number: int | None = None  # of the issued certificate's copy in `replaced`


def present(folder: Path) -> list[str]:
    """Which of a certificate's files a folder holds, the record first."""
    return [name for name in NAMES if os.path.lexists(folder / name)]


def stage_certificate(folder: Path, files: Mapping[str, bytes]) -> Switch:
    """Get ready to put `files` in place of the issued certificate, if there is one."""
    old = {name: (folder / name).read_bytes() for name in present(folder)}
    _write_all(folder / _NEW, files)
    number = None
    if old:
        _write_all(folder / _COPY, old)
        for name in old:
            with suppress(OSError):  # a share may not let dates be set
                shutil.copystat(folder / name, folder / _COPY / name)
        number = next(n for n in count(1) if not os.path.lexists(folder / REPLACED / str(n)))
    moves = [Move(name, f"{_OLD}/{name}", _hash(data)) for name, data in old.items()]
    moves += [Move(f"{_NEW}/{name}", name, _hash(files[name])) for name in reversed(NAMES)]
    switch = Switch(moves, number)
    _write(folder / _JOURNAL, msgspec.json.encode(switch))
    return switch


def stage_retirement(folder: Path, draft: Iterable[Path], older: Iterable[Path]) -> Switch:
    """Get ready to move a draft to `previous`, in place of the older one there."""
    moves = [Move(f"{PREVIOUS}/{p.name}", f"{_OLD}/{p.name}", sha256(p)) for p in older]
    moves += [Move(path.name, f"{PREVIOUS}/{path.name}", sha256(path)) for path in draft]
    switch = Switch(moves)
    (folder / _OLD).mkdir(parents=True)
    _write(folder / _JOURNAL, msgspec.json.encode(switch))
    return switch


def carry_out(folder: Path, switch: Switch) -> None:
    """Make all the moves, or undo those that were made."""
    try:
        if switch.number:
            _move(folder / _COPY, folder / REPLACED / str(switch.number))
        for move in switch.moves:
            _move(folder / move.source, folder / move.target)
    except BaseException:
        with suppress(OSError):  # the journal stays, for another try
            _undo(folder, switch)
        raise


def settle(folder: Path) -> None:
    """Undo an unfinished switch, and remove the work folder."""
    if not (folder / WORK).exists():
        return
    if switch := _journal(folder):
        _undo(folder, switch)
    (folder / _JOURNAL).unlink(missing_ok=True)  # first, since it describes the rest
    for path in (folder / WORK).glob("*/*"):
        _remove(path)
    shutil.rmtree(folder / WORK)


def is_half_done(folder: Path) -> bool:
    """Whether some moves of a switch are made, and others are not."""
    with suppress(OSError):
        if switch := _journal(folder):
            made = [_is_made(folder, move) for move in switch.moves]
            return any(made) and not made[-1]
    return False


def _remove(path: Path) -> None:
    """Remove a file, even one that is marked read-only on Windows."""
    if sys.platform == "win32" and not path.is_symlink():
        path.chmod(stat.S_IWRITE)
    path.unlink()


def _undo(folder: Path, switch: Switch) -> None:
    """Nothing is overwritten, and this may itself be interrupted and begun again."""
    if not os.path.lexists(folder / switch.moves[-1].source):
        return  # the switch was made
    for move in reversed(switch.moves):
        if _is_made(folder, move):
            rename(folder / move.target, folder / move.source)
    copy = folder / REPLACED / str(switch.number)
    if switch.number and copy.exists() and _same_files(copy, folder):
        rename(copy, folder / _COPY)
    for name in (REPLACED, PREVIOUS):
        with suppress(OSError):
            (folder / name).rmdir()  # only if it is empty


def _is_made(folder: Path, move: Move) -> bool:
    target = folder / move.target
    gone = not os.path.lexists(folder / move.source)
    return gone and (target.is_symlink() or (target.is_file() and sha256(target) == move.sha256))


def _same_files(copy: Path, folder: Path) -> bool:
    pairs = ((path, folder / path.name) for path in copy.iterdir())
    return all(other.is_file() and sha256(path) == sha256(other) for path, other in pairs)


def _journal(folder: Path) -> Switch | None:
    """None if it was not written to its end, in which case nothing has moved."""
    try:
        return msgspec.json.decode((folder / _JOURNAL).read_bytes(), type=Switch)
    except (FileNotFoundError, msgspec.DecodeError):
        return None


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(exist_ok=True)
    rename(source, target)


def _write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    folder.mkdir(parents=True)  # an ordinary folder, so that its files inherit ordinary rights
    for name, data in files.items():
        _write(folder / name, data)


def _write(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        try:
            os.fsync(file.fileno())  # a share may only now report that it is full
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # it has no such operation
                raise


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
