"""Feko's .efe and .hfe: a header, then for each request and frequency its keys and rows."""

import math
import re
from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from ..errors import quoted
from ..model import Reals, Values
from ..number_rows import number_rows
from ..remedies import how_to_state
from ..scans import Assembled
from ..source import Source
from .requests import UNITS, Block, join

_TYPE = re.compile(r"(?im)^## ?File Type: *(electric|magnetic) near ?field")
_KEY_LINES = re.compile(r"(?m)(?:^#.*\n?(?:[ \t]*\n)*+)++")
_COMMENT = re.compile(r"(?m)^\*\*.*")
_AGAIN = "Export the near field again"
# For each coordinate system: the headings of its coordinates, and of its components.
_SYSTEMS = {
    "cartesian": ("(x y z|u v n)", "(x y z|u v n)"),
    "cartesian boundary": ("(x y z|u v n)", "(x y z|u v n)"),
    "cylindrical": ("(rho|r) phi [zn]", "(rho|r) phi [zn]"),
    "spherical": ("(radius|r) theta phi", "r theta phi"),
}


def wrote(text: str) -> bool:
    """Whether the header says so."""
    return bool(_TYPE.search(text[:2000]))


def is_bare(text: str) -> bool:
    """Whether it starts with nine numbers, as files did before Feko 6.1."""
    return bool(re.match(r"\s*+(?:[-+.0-9E]++[ \t]*+){9}$", _COMMENT.sub("", text[:2000]), re.M))


def refuse_bare(source: Source, _: str) -> NoReturn:
    """Such a file does not say which coordinate system it is in."""
    field = "H" if ".hfe" in source.label.lower().rpartition("/")[2] else "E"
    parts = (f"{field}{a} {part} [{UNITS[field]}]" for a in "xyz" for part in ("real", "imag"))
    statement = how_to_state(columns=", ".join(["x [m], y [m], z [m]", *parts]))
    problem = "Feko's first format has no header, so it does not name its coordinate system"
    raise source.error(None, problem, f"Was the request Cartesian? {statement}")


def read(source: Source, text: str) -> Assembled:
    """The field in global Cartesian components."""
    field = "E" if _TYPE.findall(text[:2000])[0].lower() == "electric" else "H"
    return join(source, list(_blocks(source, _COMMENT.sub("", text), field)))


def _blocks(source: Source, text: str, field: str) -> Iterator[Block]:
    heads = list(_KEY_LINES.finditer(text))
    line, counted = 1, 0
    for head, end in zip(heads, [*(h.start() for h in heads[1:]), len(text)], strict=True):
        line, counted = line + text.count("\n", counted, head.end()), head.end()
        pairs = (row.lstrip("#").partition(":") for row in head[0].split("\n"))
        keys = {key.strip().lower(): value.strip() for key, colon, value in pairs if colon}
        if "source" in keys:
            source.note(f"Source: {keys['source']}")
        system = _system(source, line, keys, re.findall(r'"([^"\n]*)"', head[0])[-9:], field)
        rows = number_rows(source, text[head.end() : end], line, 9)
        if system != "cartesian boundary":  # which holds only the faces of its box
            _check_count(source, line, keys, len(rows))
        positions, vectors = _cartesian(system, rows[:, :3], rows[:, 3::2] + 1j * rows[:, 4::2])
        origin, axes = _workplane(source, line, keys)
        names = (keys.get(key) for key in ("configuration name", "request name"))
        request = "/".join(name for name in names if name) or "unnamed"
        [frequency] = number_rows(source, keys["frequency"], line, 1)[0]
        if frequency <= 0:
            raise source.error(line, f"the block's frequency is {frequency:g} Hz", _AGAIN)
        yield Block(request, field, frequency, origin + positions @ axes, vectors @ axes)


def _system(
    source: Source, line: int, keys: dict[str, str], headings: list[str], field: str
) -> str:
    """The block's coordinate system, once its keys and headings are known to fit it."""
    if not keys.get("frequency"):
        raise source.error(line, "the block has no line #Frequency", _AGAIN)
    result = keys.get("result type", "field values")
    if "field" not in result.lower():
        problem = f"the block holds Feko's {quoted(result)}, which is not read"
        raise source.error(line, problem, "Request fields, not potentials")
    system = keys.get("coordinate system", "Cartesian")
    if system.lower() not in _SYSTEMS:
        problem = f"Feko's coordinate system {quoted(system)} is not read"
        raise source.error(line, problem, "Request the near field in Cartesian coordinates")
    coordinates, components = _SYSTEMS[system.lower()]
    names = [heading.lower().strip() for heading in headings]
    real = [name.removeprefix(f"re({field.lower()}").strip("_)") for name in names[3::2]]
    imaginary = [name.removeprefix(f"im({field.lower()}").strip("_)") for name in names[4::2]]
    fits = re.fullmatch(coordinates, " ".join(names[:3])) and real == imaginary
    if headings and not (fits and re.fullmatch(components, " ".join(real))):
        problem = f"the columns {quoted(' '.join(headings))} are not those of a {system} {field}"
        raise source.error(line, problem, f"Was the file edited? {_AGAIN}")
    return system.lower()


def _check_count(source: Source, line: int, keys: dict[str, str], rows: int) -> None:
    counts = [value for key, value in keys.items() if re.fullmatch(r"no\. of .* samples", key)]
    if len(counts) == 3 and all(re.fullmatch("[0-9]{1,9}", count) for count in counts):
        declared = math.prod(map(int, counts))
        if declared != rows:
            problem = f"the block declares {declared} points but has {rows}"
            raise source.error(line, problem, _AGAIN)


def _cartesian(system: str, coordinates: Reals, vectors: Values) -> tuple[Reals, Values]:
    if system.startswith("cartesian"):
        return coordinates, vectors
    radius, second, third = coordinates.T
    phi = np.radians(second if system == "cylindrical" else third)
    outward = np.column_stack([np.cos(phi), np.sin(phi), 0 * phi])
    around = np.column_stack([-np.sin(phi), np.cos(phi), 0 * phi])
    up = np.array([0.0, 0.0, 1.0])
    if system == "cylindrical":
        units = [outward, around, up]
        positions = radius[:, None] * outward + third[:, None] * up
    else:
        sin, cos = np.sin(np.radians(second))[:, None], np.cos(np.radians(second))[:, None]
        units = [sin * outward + cos * up, cos * outward - sin * up, around]
        positions = radius[:, None] * units[0]
    return positions, np.sum([vectors[:, [k]] * unit for k, unit in enumerate(units)], axis=0)


def _workplane(source: Source, line: int, keys: dict[str, str]) -> tuple[Reals, Reals]:
    """The origin of the block's coordinates, and its three axes as rows."""
    stated = {re.sub(r"\W", "", key): re.sub("[(),]", " ", value) for key, value in keys.items()}
    origin, u, v = (
        number_rows(source, stated.get(key, usual), line, 3)[0]
        for key, usual in (("origin", "0 0 0"), ("uvector", "1 0 0"), ("vvector", "0 1 0"))
    )
    normal = np.cross(u, v)
    axes = np.array([u, np.cross(normal, u), normal])
    lengths = np.linalg.norm(axes, axis=1, keepdims=True)
    if not lengths.all():
        raise source.error(line, "the block's U-Vector and V-Vector span no plane", _AGAIN)
    axes /= lengths
    if origin.any() or not np.array_equal(axes, np.eye(3)):
        source.warnings.append(
            "A request has its own origin or axes. Its points and fields were turned into the "
            "model's global coordinates."
        )
    return origin, axes
