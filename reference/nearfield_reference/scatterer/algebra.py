"""Linear algebra on nested lists. mpmath's own matrices are ten times too slow for a wire."""

from collections.abc import Sequence

from mpmath import fdot, mpc, mpf

Vector = list[mpc]
Matrix = list[Vector]

# Normal equations square a condition number of up to 1e13, and a short segment's closed forms
# cancel as many digits. One figure serves every operation, so that they share a solved wire.
GUARD_DIGITS = 40


def transposed(matrix: Matrix) -> Matrix:
    """Rows for columns."""
    return [list(column) for column in zip(*matrix, strict=True)]


def solve(matrix: Matrix, right: Vector, floor: mpf) -> Vector:
    """Doolittle's elimination with pivoting. A pivot within `floor` is a ZeroDivisionError."""
    size = len(right)
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    for j in range(size):
        above = [row[j] for row in rows[:j]]
        for row in rows[j:]:
            row[j] -= fdot(row[:j], above)
        best = max(range(j, size), key=lambda i: abs(rows[i][j].real) + abs(rows[i][j].imag))
        rows[j], rows[best] = rows[best], rows[j]
        pivot = rows[j]
        if abs(pivot[j]) <= floor:
            raise ZeroDivisionError
        for column in range(j + 1, size + 1):
            pivot[column] -= fdot(pivot[:j], [row[column] for row in rows[:j]])
        reciprocal = 1 / pivot[j]
        for row in rows[j + 1 :]:
            row[j] *= reciprocal
    solution: Vector = []
    for i in reversed(range(size)):
        solution.insert(0, (rows[i][size] - fdot(rows[i][i + 1 : size], solution)) / rows[i][i])
    return solution


def toeplitz_inverse(row: Sequence[mpc]) -> Matrix:
    """The inverse of a symmetric Toeplitz matrix, by Levinson's recursion and then Trench's."""
    size = len(row)
    x = [1 / row[0]]
    for n in range(1, size):
        spill = fdot(row[n:0:-1], x)
        gain = 1 / (1 - spill**2)
        weights = (gain, -spill * gain)
        x = [fdot(weights, pair) for pair in zip([*x, 0], [0, *reversed(x)], strict=True)]

    inverse = [[mpc(0)] * size for _ in row]
    last = size - 1
    for i in range((size + 1) // 2):
        weights3 = (1, x[i] / x[0], -x[-i] / x[0])
        for j in range(i, size - i):
            value = fdot(weights3, (inverse[i - 1][j - 1], x[j], x[-j])) if i else x[j]
            inverse[i][j] = inverse[j][i] = value
            inverse[last - i][last - j] = inverse[last - j][last - i] = value
    return inverse
