"""Products and solutions with complex symmetric Toeplitz matrices, given by their first row."""

from collections.abc import Callable

import numpy as np

from .._domain import Complexes

# Levinson's recursion costs N^2 and the iteration N log N. They take equally long near this size.
_LARGEST_FOR_LEVINSON = 1000

Operator = Callable[[Complexes], Complexes]


def multiplier(row: Complexes) -> Operator:
    """The map x -> T x along the last axis, by embedding T in a circulant."""
    from scipy.fft import fft, ifft, next_fast_len

    count = row.shape[-1]
    size = next_fast_len(2 * count - 1)
    padding = np.zeros((*row.shape[:-1], size - 2 * count + 1))
    spectrum = fft(np.concatenate([row, padding, row[..., :0:-1]], axis=-1))
    return lambda x: np.asarray(ifft(spectrum * fft(x, size))[..., :count])


def solver(row: Complexes) -> Operator:
    """The map b -> T^-1 b along the last axis.

    The first column of the inverse determines all of it (Gohberg and Semencul):
    T^-1 = (L(x) L(x)' - L(y) L(y)') / x_0, with L lower triangular Toeplitz and y = (0, x_N-1, ..,
    x_1). One step of refinement wins back the digits that this difference loses.
    """
    from scipy.fft import fft, ifft, next_fast_len

    count = row.shape[-1]
    size = next_fast_len(2 * count - 1)
    x = np.empty_like(row)
    for wire in np.ndindex(row.shape[:-1]):
        x[wire] = _first_column_of_inverse(row[wire])
    y = np.zeros_like(x)
    y[..., 1:] = x[..., :0:-1]
    spectra = fft(np.stack([x, y], axis=-2), size)
    multiply = multiplier(row)

    def invert(b: Complexes) -> Complexes:
        transposed = ifft(spectra * fft(b[..., None, ::-1], size))[..., count - 1 :: -1]
        terms = spectra * fft(transposed, size)
        return np.asarray(ifft(terms[..., 0, :] - terms[..., 1, :])[..., :count] / x[..., :1])

    def solve(b: Complexes) -> Complexes:
        estimate = invert(b)
        return estimate + invert(b - multiply(estimate))

    return solve


def _first_column_of_inverse(row: Complexes) -> Complexes:
    from scipy.linalg import solve_toeplitz

    unit = np.zeros_like(row)
    unit[0] = 1
    if len(row) > _LARGEST_FOR_LEVINSON and (column := _iterate(row, unit)) is not None:
        return column
    # Each leading block is a shorter wire, which radiates, so the recursion never breaks down.
    return np.asarray(solve_toeplitz((row, row), unit, check_finite=False), dtype=np.complex128)


def _iterate(row: Complexes, b: Complexes) -> Complexes | None:
    """GMRES, preconditioned by the wire bent into a ring. None if it does not converge."""
    from scipy.fft import fft, ifft, next_fast_len
    from scipy.sparse.linalg import LinearOperator, gmres

    count = len(row)
    size = next_fast_len(count)
    offsets = np.arange(size)
    spectrum = fft(row[np.minimum(offsets, size - offsets)])
    multiply = multiplier(row)

    def precondition(x: Complexes) -> Complexes:
        return np.asarray(ifft(fft(x, size) / spectrum)[:count])

    system = LinearOperator(
        (count, count), matvec=lambda x: multiply(precondition(x)), dtype=np.complex128
    )
    # The solver's refinement squares this error.
    solution, failed = gmres(system, b, rtol=1e-11, restart=80, maxiter=2)
    return None if failed else precondition(np.asarray(solution, dtype=np.complex128))
