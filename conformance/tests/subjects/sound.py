"""The library with the pre-2019 mu0, and a few units of rounding noise on every answer."""

import math
from importlib import import_module

import numpy as np
from nearfield import _constants

# Before the families are imported, for they copy the constants.
_constants.MU_0 = 4e-7 * math.pi
_constants.EPSILON_0 = 1 / (_constants.MU_0 * _constants.LIGHT_SPEED**2)
_constants.ETA_0 = _constants.MU_0 * _constants.LIGHT_SPEED

_noise = np.random.default_rng(0)


def _shaken(values):
    return values * (1 + np.finfo(float).eps * _noise.uniform(-4, 4, np.shape(values)))


def __getattr__(name):
    family, _, function = name.partition("_")
    if family not in ("loop", "multipole", "scatterer", "scan") or not function:
        raise AttributeError(name)
    exact = getattr(import_module(f"nearfield.{family}"), function)

    def noisy(**arguments):
        answer = exact(**arguments)
        if np.iscomplexobj(answer):
            return _shaken(np.real(answer)) + 1j * _shaken(np.imag(answer))
        return _shaken(answer)

    return noisy
