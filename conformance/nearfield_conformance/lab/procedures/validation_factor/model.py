"""The validation factor and its nominal value, in dB(ohm)."""

from typing import Any

import numpy as np

# A matched source's open-circuit voltage is twice what it delivers.
OPEN_CIRCUIT_DB = 20 * np.log10(2)


def factor_model(suffix: str) -> Any:
    return lambda x: x[f"loss{suffix}"] + 20 * np.log10(x["probe"])


def nominal_model(suffix: str) -> Any:
    return lambda x: x[f"table{suffix}"] + x["nominal"]
