"""The .fld files of the field calculator in HFSS and Maxwell."""

import re

import numpy as np

from ..amounts import amount_in_file
from ..errors import quoted
from ..model import Reals
from ..number_rows import number_rows
from ..remedies import ask
from ..scans import Assembled, Patch, assemble, grid_points, stated_frequency
from ..source import Source
from ..units import LEVELS, Unit, parse_unit

_HEAD = re.compile(
    r"\s*+(?P<grid>(?:(?:Grid Output|Grid Size|Unit:|CS:).*\n){0,3})"
    r" *(?P<axes>(?:\w+, *){3})?(?P<complex>Complex )?(?P<shape>Vector |Scalar )?data"
    r' *"(?P<expression>.*)" *\n',
    re.IGNORECASE,
)
_GAP = re.compile(r"(?i)-?nan\b.*")
_UNITS = {"E": "V/m", "H": "A/m", "B": "T"}
# The calculator works in SI units, but only these expressions are known to be a field itself.
_VECTOR = re.compile(r"<([EHB])x, ?\1y, ?\1z>|Vector_([EHB])|([EHB])_Vector")
_SCALAR = re.compile(r"([EHB])[xyz]|(?:Complex)?Mag_([EHB])")
_ON_GRID = 1e-3  # of the grid's reach: its line has fewer digits than the rows


def wrote(text: str) -> bool:
    """Whether a line names scalar, vector or complex data."""
    head = _HEAD.match(text[:4000])
    return bool(head and (head["complex"] or head["shape"]))


def as_table(source: Source, text: str) -> str:
    """The rows that lie inside the model, each on its line."""
    text, count = re.subn(r"(?im)^.*\bnan\b.*", "", text)
    _warn_of_gaps(source, count)
    head = _HEAD.match(text)
    return "\n" * head[0].count("\n") + text[head.end() :] if head else text


def read(source: Source, text: str) -> Assembled:
    """The points inside the model."""
    head = next(_HEAD.finditer(text[:4000]))
    line = head[0].count("\n")
    axes = re.sub(r"\W", "", head["axes"] or "xyz").lower()
    if axes != "xyz" or re.search(r"[0-9] ?(deg|rad)", head["grid"]):
        problem = "HFSS's cylindrical and spherical grids are not read"
        raise source.error(line, problem, "Export on a Cartesian grid")
    if (system := re.search(r'CS: *"(.*?)"', head["grid"])) and system[1] != "Global":
        source.warnings.append(f"The positions are in the coordinate system {quoted(system[1])}.")
    source.note(head["expression"])
    is_vector = (head["shape"] or "").lower() == "vector "
    names, unit = _quantity(source, line, head["expression"], is_vector)
    width = len(names) * (2 if head["complex"] else 1)

    body = _GAP.sub(" nan" * width, text[head.end() :])
    located = bool(head["axes"]) or len(body[:2000].lstrip().partition("\n")[0].split()) != width
    rows = number_rows(source, body, line + 1, width + 3 * located, gaps=True)
    positions = _positions(source, head["grid"], rows[:, :3] if located else None, len(rows))
    values = rows[:, -width:] * unit.scale
    if head["complex"]:
        if unit.name in LEVELS:
            problem = f"real and imaginary parts cannot be in {unit.name}"
            raise source.error(line, problem, "State the linear unit that they have")
        values = values[:, ::2] + 1j * values[:, 1::2]
    inside = ~np.isnan(rows).any(axis=1)
    if not inside.any():
        raise source.error(None, "every value is Nan", "Export points inside the solved model")
    _warn_of_gaps(source, int((~inside).sum()))
    positions, values, frequency = positions[inside], values[inside], stated_frequency(source)
    patches = [
        Patch(n, unit.name, positions, frequency, values[:, [k]]) for k, n in enumerate(names)
    ]
    return assemble(source, patches)


def _warn_of_gaps(source: Source, count: int) -> None:
    if count:
        source.warnings.append(f"Points with Nan, outside the model, were left out ({count}).")


def _quantity(
    source: Source, line: int, expression: str, is_vector: bool
) -> tuple[list[str], Unit]:
    """The components' names, and their unit."""
    plain = re.sub(r"^Smooth\((.*)\)$", r"\1", expression.strip())
    plain = re.sub(r"^Scalar([XYZ])\(<([EHB])x,\2y,\2z>\)$", lambda m: m[2] + m[1].lower(), plain)
    stated = parse_unit(source.layout.unit) if source.layout.unit else None
    if known := (_VECTOR if is_vector else _SCALAR).fullmatch(plain):
        field = "".join(known.groups(""))
        unit = Unit(_UNITS[field])
        if stated not in (None, unit):
            source.warnings.append(f"The stated unit was not used: {plain} is in {unit.name}.")
    elif stated is None:
        problem = f"this HFSS export of {quoted(expression)} does not state its field or unit"
        remedy = ask("Which unit did the calculator's expression have", "unit")
        raise source.error(line, problem, remedy)
    else:
        unit = stated
        # An expression such as Imag(E) is not E, so it keeps its own name.
        by_unit = next((field for field, name in _UNITS.items() if name == unit.name), "value ")
        field = f"{plain} " if plain else by_unit
    return [field + axis for axis in "xyz"] if is_vector else [plain or "value"], unit


def _positions(source: Source, header: str, written: Reals | None, count: int) -> Reals:
    grid = _grid(source, header)
    if written is None:
        if grid is None:
            problem = "this HFSS export has neither coordinates nor a line on its grid"
            raise source.error(None, problem, "Export it with the points included in the file")
        return grid_points(source, grid, count, fastest="z")
    own = re.search(r'Unit: *"(\w+)"', header)
    unit = parse_unit(own[1] if own else source.layout.position_unit or "m")
    if unit is None or unit.name != "m":
        raise source.error(1, "the unit of the positions is not known", "Export in mm or in metres")
    if grid is None:
        return written * unit.scale
    # The rows are in metres or in the model's unit, as the export was set. The grid shows which.
    low, high, step = grid
    slack = _ON_GRID * abs(grid[:2]).max()
    for scale in (unit.scale, 1.0):
        positions = written * scale
        last = positions.max(axis=0)
        if (abs(positions.min(axis=0) - low) <= slack).all() and (
            last <= high + step + slack
        ).all():
            if ((step > 0) & (last < high - step - slack)).any() or _is_ragged(positions):
                source.warnings.append("The rows do not fill the grid. The file may be cut short.")
            return positions
    problem = f"the first point, {written[0].tolist()}, and the others do not fit the grid line"
    raise source.error(1, problem, "Which unit have the rows? Export them in SI units")


def _is_ragged(positions: Reals) -> bool:
    return len(positions) != np.prod([float(len(np.unique(axis))) for axis in positions.T])


def _grid(source: Source, header: str) -> Reals | None:
    """Rows of the lowest point, the highest point and the step, in metres."""
    corners = [text.replace(",", " ").split() for text in re.findall(r"\[([^\[\]]*)\]", header)]
    if not corners:
        return None
    lengths = [
        [0.0 if cell == "0" else amount_in_file(cell, "m") for cell in corner] for corner in corners
    ]
    if [len(row) for row in lengths] != [3, 3, 3] or any(None in row for row in lengths):
        problem = (
            f"the grid {quoted(header.strip())} is not three lengths each for Min, Max and Size"
        )
        raise source.error(1, problem, "Export on a Cartesian grid, with a unit for each number")
    return np.array(lengths, dtype=float)
