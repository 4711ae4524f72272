"""Files for the simulated examples. Each says in a comment that it is SIMULATED."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_NOTICE = "SIMULATED data, not a recording of an instrument"


def noise(seed: int, standard: ArrayLike, shape: int | tuple[int, ...]) -> NDArray[np.complex128]:
    """Complex normal noise with this standard deviation on each part."""
    # The legacy generator is the one whose stream numpy promises never to change.
    random = np.random.RandomState(seed)
    return np.asarray(
        standard * (random.standard_normal(shape) + 1j * random.standard_normal(shape))
    )


def touchstone(what: str, frequency: NDArray[Any], s: ArrayLike) -> bytes:
    """A Touchstone 1 file at 50 ohm. `s` is [point] for one port, else [point][row][column]."""
    matrices = np.asarray(s, dtype=complex)
    if matrices.ndim == 1:
        matrices = matrices[:, None, None]
    lines = [f"! {_NOTICE}", f"! {what}", "# Hz S RI R 50"]
    for hertz, matrix in zip(frequency, matrices, strict=True):
        rows = [matrix.T.ravel()] if len(matrix) == 2 else matrix
        pairs = [" ".join(f"{z.real:.7e} {z.imag:.7e}" for z in row) for row in rows]
        lines.append(f"{hertz:.10g} " + "\n  ".join(pairs))
    return "\n".join([*lines, ""]).encode("ascii")


def csv(what: str, columns: Mapping[str, ArrayLike]) -> bytes:
    """A table of real numbers. Each heading carries its unit, as in "frequency [Hz]"."""
    rows = np.column_stack([np.ravel(column) for column in columns.values()])
    lines = [f"# {_NOTICE}", f"# {what}", ",".join(columns)]
    lines += [",".join(f"{number:.9g}" for number in row) for row in rows]
    return "\n".join([*lines, ""]).encode("ascii")
