"""The imbalance of the two arms."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def amplitude(x: Mapping[str, Any]) -> Any:
    return 20 * np.log10(np.abs(x["first_arm"] / x["second_arm"])) + x["amplitude_imbalance"]
