"""The conformance suite, as Python functions. The `nearfield` command calls the same ones.

`check` judges an implementation, `certify` a measurement chain, and `verify` a certificate. They
print nothing, and raise `UsageError` for bad input. docs/python.md has examples.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import UsageError

if TYPE_CHECKING:
    from .lab.certificates.issuing import CertifyResult, certify
    from .lab.certificates.verification import VerifyResult, verify
    from .running.check import CheckResult, check

__version__ = "0.2.0"
__all__ = [
    "CertifyResult",
    "CheckResult",
    "UsageError",
    "VerifyResult",
    "__version__",
    "certify",
    "check",
    "verify",
]

# Each is imported on first use: every Python subject, and `--help`, load this package too.
_MODULE_OF = {
    "check": ".running.check",
    "CheckResult": ".running.check",
    "certify": ".lab.certificates.issuing",
    "CertifyResult": ".lab.certificates.issuing",
    "verify": ".lab.certificates.verification",
    "VerifyResult": ".lab.certificates.verification",
}


def __getattr__(name: str) -> object:
    if name in _MODULE_OF:
        return getattr(import_module(_MODULE_OF[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
