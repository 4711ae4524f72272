"""The software's own check of the library operations that a certificate rests on."""

import hashlib
import platform
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version
from pathlib import Path

import nearfield
import nearfield_reports
from nearfield_reports.certificate.record import OperationCheck, Software

from ... import __version__
from ...declare import catalogue
from ...declare.standard import FROZEN_SETS
from ...running.examination import examine
from ...subjects.client import Client
from ...subjects.server import Server

_LIBRARIES = ("numpy", "scipy", "GTC", "scikit-rf", "matplotlib", "pillow", "typst", "lxml")
_SOURCE_KINDS = (".py", ".typ", ".jinja")


def check_software(operations: Sequence[str]) -> Software:
    """Judge each operation on its frozen cases. One without any case has not passed."""
    client = Client(lambda: Server(nearfield))
    checks = []
    for name in sorted(set(operations)):
        frozen = [
            found for found in catalogue.select([name], "numerical") if found.id in FROZEN_SETS
        ]
        results = [examine(found, client) for found in frozen]
        cases = sum(result.cases for result in results)
        passed = cases > 0 and all(result.outcome == "pass" for result in results)
        checks.append(OperationCheck(name, [result.id for result in results], cases, passed))
    python = f"{platform.python_version()} on {platform.system()} {platform.machine()}"
    libraries = {"Python": python} | {name: version(name) for name in _LIBRARIES}
    return Software(__version__, libraries, checks, fingerprint())


@cache
def fingerprint() -> str:
    """A short hash of the code that computes a certificate and sets its documents."""
    digest = hashlib.sha256()
    laboratory = Path(__file__).parents[1]
    for root in (
        Path(nearfield.__file__).parent,
        Path(nearfield_reports.__file__).parent,
        laboratory,
    ):
        names = (path.relative_to(root).as_posix() for path in root.rglob("*"))
        for name in sorted(name for name in names if name.endswith(_SOURCE_KINDS)):
            # A checkout on Windows may have other line ends.
            digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
