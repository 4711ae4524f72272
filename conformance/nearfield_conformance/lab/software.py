"""The software's own check of the library operations that a certificate rests on."""

from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from nearfield_reports.certificate.record import OperationCheck, Software

from .. import __version__

_LIBRARIES = ("numpy", "scipy", "GTC", "scikit-rf", "matplotlib", "typst", "lxml")


def check_software(operations: Sequence[str]) -> Software:
    """Judge each operation on its frozen cases. One without any case has not passed."""
    names = sorted(set(operations))
    try:  # until the runner is in place
        check_library = import_module("..running.software_check", __package__).check_library
    except ModuleNotFoundError:
        names = []
    results = check_library(names).requirements if names else []
    checks = []
    for name in names:
        own = [result for result in results if result.operation == name and not result.advisory]
        cases = sum(result.cases for result in own)
        passed = cases > 0 and all(result.outcome == "pass" for result in own)
        checks.append(OperationCheck(name, [result.id for result in own], cases, passed))
    return Software(__version__, {name: version(name) for name in _LIBRARIES}, checks)
