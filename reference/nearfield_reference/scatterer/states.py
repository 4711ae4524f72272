"""From the fields in several load states to the short-circuit currents (eqs. 3 to 5)."""

from typing import Any

from mpmath import fdot, fsum, mp, mpf

from ..domain import DomainError, as_phasors, as_real, demand
from ..precision import guarded
from .algebra import GUARD_DIGITS, Matrix, Vector, solve, transposed
from .loads import as_admittance, as_states, responses

_SINGULAR = "load_impedance must hold states that determine every value; got a singular set"


@guarded(GUARD_DIGITS)
def state_matrix(port_admittance: Any, coupling: Any, load_impedance: Any) -> Matrix:
    """w of eqs. 4 and 5 in ohm/m."""
    rows = _rows(port_admittance, coupling, load_impedance)
    demand(len(rows) >= 2, "load_impedance", "hold at least 2 states", len(rows))
    return _less_reference(rows)


@guarded(GUARD_DIGITS)
def condition_number(port_admittance: Any, coupling: Any, load_impedance: Any) -> mpf:
    """The ratio of w's extreme singular values."""
    rows = _rows(port_admittance, coupling, load_impedance)
    _demand_enough(rows)
    values = mp.svd_c(mp.matrix(_less_reference(rows)), compute_uv=False)
    if min(values) <= _rank_floor(rows):
        raise DomainError(_SINGULAR)
    return max(values) / min(values)


def port_currents(port_admittance: Any, coupling: Any, load_impedance: Any, field: Any) -> Vector:
    """Eq. 5 in amperes. Fields that are consistent leave least squares no residual."""
    return fit_currents(port_admittance, coupling, load_impedance, field, 0)


@guarded(GUARD_DIGITS)
def fit_currents(
    port_admittance: Any, coupling: Any, load_impedance: Any, field: Any, regularisation: Any
) -> Vector:
    """Eq. 5 in amperes, by regularised least squares."""
    return fit(_rows(port_admittance, coupling, load_impedance), field, regularisation)


def fit(rows: Matrix, field: Any, regularisation: Any) -> Vector:
    """Solve (A^H A + regularisation^2 |A|_F^2) x = A^H field, A being `rows` less their mean.

    The columns of A sum to zero, so the constant in the fields drops out.
    """
    _demand_enough(rows)
    fields = as_phasors("field", field, len(rows))
    share = as_real("regularisation", regularisation, 0, 1)
    means = [fsum(column) / len(rows) for column in transposed(rows)]
    columns = [
        [a - mean for a in column] for column, mean in zip(transposed(rows), means, strict=True)
    ]
    normal = [[fdot(right, left, conjugate=True) for right in columns] for left in columns]
    penalty = share**2 * fsum(row[m] for m, row in enumerate(normal))
    for m, row in enumerate(normal):
        row[m] += penalty
    projected = [fdot(fields, column, conjugate=True) for column in columns]
    try:
        return solve(normal, projected, _rank_floor(rows) ** 2)
    except ZeroDivisionError:
        raise DomainError(_SINGULAR) from None


def _rows(port_admittance: Any, coupling: Any, load_impedance: Any) -> Matrix:
    y_m = as_admittance(port_admittance)
    b = as_phasors("coupling", coupling, len(y_m))
    return responses(y_m, b, as_states(load_impedance, len(y_m)))


def _less_reference(rows: Matrix) -> Matrix:
    return [[a - b for a, b in zip(row, rows[0], strict=True)] for row in rows[1:]]


def _demand_enough(rows: Matrix) -> None:
    rule = "hold one more state than there are values to find"
    demand(len(rows) > len(rows[0]), "load_impedance", rule, len(rows))


def _rank_floor(rows: Matrix) -> mpf:
    """The singular value below which the inputs' own rounding decides the answer."""
    return 1e-13 * max(abs(entry) for row in rows for entry in row)
