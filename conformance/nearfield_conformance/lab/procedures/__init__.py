"""One folder for each procedure. The modules beside them hold what several procedures use.

The folder `loop_inductance` is the procedure `loop-inductance`. See docs/adding-a-procedure.md.
"""

import pkgutil
from importlib import import_module

from .declaration import Procedure


def names() -> list[str]:
    """The names of all procedures."""
    folders = (module.name for module in pkgutil.iter_modules(__path__) if module.ispkg)
    return sorted(name.replace("_", "-") for name in folders)


def load(name: str) -> Procedure:
    """The procedure of one of `names()`."""
    procedure: Procedure = import_module(f".{name.replace('-', '_')}.procedure", __name__).PROCEDURE
    return procedure
