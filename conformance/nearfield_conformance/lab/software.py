"""The software's own check of the library operations that a certificate rests on."""

import platform
from collections.abc import Sequence
from importlib.metadata import version

from nearfield_reports.certificate.record import OperationCheck, Software

from .. import __version__
from ..running.software_check import check_library

_LIBRARIES = ("numpy", "scipy", "GTC", "scikit-rf", "matplotlib", "typst", "lxml")


def check_software(operations: Sequence[str]) -> Software:
    """Judge each operation on its frozen cases. One without any case has not passed."""
    names = sorted(set(operations))
    results = check_library(names).requirements if names else []
    checks = []
    for name in names:
        own = [result for result in results if result.operation == name and not result.advisory]
        cases = sum(result.cases for result in own)
        passed = cases > 0 and all(result.outcome == "pass" for result in own)
        checks.append(OperationCheck(name, [result.id for result in own], cases, passed))
    python = f"{platform.python_version()} on {platform.system()} {platform.machine()}"
    libraries = {"Python": python} | {name: version(name) for name in _LIBRARIES}
    return Software(__version__, libraries, checks)
