"""One module or package for each procedure, with a `PROCEDURE`. See docs/adding-a-procedure.md.

The module `loop_inductance` is the procedure `loop-inductance`. A larger procedure is a package,
with its simulated bench in `examples` and the naming of its faults in `faults`.
"""

import pkgutil
from importlib import import_module

from ..procedure import Procedure


def names() -> list[str]:
    """The names of all procedures."""
    modules = (module.name for module in pkgutil.iter_modules(__path__))
    return sorted(name.replace("_", "-") for name in modules if not name.startswith("_"))


def load(name: str) -> Procedure:
    """The procedure of one of `names()`."""
    procedure: Procedure = import_module("." + name.replace("-", "_"), __name__).PROCEDURE
    return procedure
