"""The impedances that S-parameters refer to.

A reader attaches a `Reference` to each trace that it concerns, so that it is sorted with the trace.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

WAVE_DEFINITIONS = ("power", "pseudo", "traveling")  # as scikit-rf names them
WAVES = re.compile(rf"({'|'.join(WAVE_DEFINITIONS)})(?:[- ]waves?)? (?:definition|convention)")
SAME_OHMS = 1e-6  # as a share: a solver writes 50 ohm as 49.9999999767

_MOST_SHOWN = 8  # ports in one line of text


@dataclass(frozen=True, eq=False)
class Reference:
    """`ohms` is [frequency][port], with a single row if it is the same at every frequency."""

    ohms: NDArray[np.complex128]
    waves: str | None = None

    @classmethod
    def of(cls, ohms: ArrayLike, waves: str | None = None) -> "Reference":
        """From one value for each port, or a row of them for each frequency."""
        rows = np.array(ohms, dtype=np.complex128, ndmin=2)
        if same_ohms(rows, rows.real):
            rows.imag = 0
        return cls(rows[:1].copy() if same_ohms(rows, rows[0]) else rows, waves)

    @property
    def plain(self) -> tuple[float, ...] | None:
        """One value for each port, if all are real, positive and the same at every frequency."""
        if len(self.ohms) > 1 or self.ohms.imag.any() or (self.ohms.real <= 0).any():
            return None
        return tuple(self.ohms[0].real.tolist())

    @property
    def lacks_waves(self) -> bool:
        """Whether the meaning is open. The definitions agree only for real impedances."""
        return self.waves is None and bool(self.ohms.imag.any())

    def reordered(self, order: NDArray[np.intp]) -> "Reference":
        """For frequencies in this order."""
        return self if len(self.ohms) == 1 else Reference(self.ohms[order], self.waves)

    def __str__(self) -> str:
        ports = [_of_port(column) for column in self.ohms.T]
        shown = ports[:_MOST_SHOWN] if len(set(ports)) > 1 else ports[:1]
        text = ", ".join(shown + ["..."] * (len(shown) > 1 and len(ports) > _MOST_SHOWN)) + " ohm"
        if len(self.ohms) > 1:
            text += ", varying with frequency"
        if self.waves and self.ohms.imag.any():
            text += f", for {self.waves} waves"
        return text


def same_ohms(ohms: ArrayLike, other: ArrayLike) -> bool:
    """Whether they differ by no more than rounding."""
    return bool(np.allclose(ohms, other, rtol=SAME_OHMS, atol=0))


def stated_waves(comments: Sequence[str]) -> str | None:
    """The wave definition, if a comment names it, as "S-parameter uses the power definition"."""
    found = WAVES.search("\n".join(comments).lower())
    return found[1] if found else None


def shared(references: Sequence[Reference | None]) -> Reference | None:
    """The reference of all these traces, if they have one and the same."""
    first, *others = dict.fromkeys(references)
    for other in others:
        if not (first and other and first.ohms.shape == other.ohms.shape):
            return None
        if not same_ohms(first.ohms, other.ohms):
            return None
    return first


def warnings_about(references: Sequence[Reference | None], stated: float | None) -> list[str]:
    """What someone who takes the values for those of one real impedance must be told."""
    if not any(references):
        return []
    reference = shared(references)
    found = "; ".join(dict.fromkeys(str(r or "none") for r in dict.fromkeys(references)))[:400]
    plain = reference.plain if reference else None
    warnings = []
    if reference is None:
        warnings.append(f"The traces have different reference impedances: {found}.")
    elif not plain:
        warnings.append(f"The S-parameters are as saved, at a reference impedance of {found}.")
        if reference.lacks_waves:
            warnings.append(
                "The file does not say whether its waves are power, pseudo or traveling waves, "
                "so no impedance follows from it. If you know, add a first line such as "
                "'! S-parameter uses the power definition'."
            )
    # `reading.contradiction` tells of a plain reference that has the stated value at no port.
    if stated and not (plain and len({np.isclose(ohms, stated, 1e-9, 0) for ohms in plain}) == 1):
        warnings.append(
            f"The stated reference impedance, {stated:.10g} ohm, was not used, because the file "
            f"gives {found}. Remove the statement, or correct the file."
        )
    return warnings


def _of_port(column: NDArray[Any]) -> str:
    """The values at the first and the last frequency."""
    ends = (f"{z:.6g}" if z.imag else f"{z.real:g}" for z in column[[0, -1]])
    return " to ".join(dict.fromkeys(ends))
