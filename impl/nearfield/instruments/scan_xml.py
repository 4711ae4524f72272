"""The near-field scan XML of IEC TR 61967-1-1, with its rows inline or in data files."""

import re
from collections.abc import Callable
from dataclasses import replace
from xml.parsers import expat

import numpy as np

from .amounts import amount_in_file
from .errors import ReadError, quoted
from .model import Reals, Values
from .number_rows import number_column, number_rows
from .remedies import ask
from .scans import Assembled, Patch, assemble, grid_points, stated_frequency
from .source import Source
from .text import printable
from .units import LEVELS, parse_unit, scaled

_DEEPEST = 4  # EmissionScan/Data/Measurement/List
_MEASUREMENT = "data/measurement/"
_ASK = "Compare it with IEC TR 61967-1-1"


def is_scan_xml(text: str) -> bool:
    """Whether the root element is EmissionScan."""
    return text[:200].lstrip().startswith("<") and "<EmissionScan" in text[:10_000]


class _Document:
    """The text and the first line of each element, by its path below the root in lower case."""

    def __init__(self, source: Source, text: str) -> None:
        self.source = source
        self.lines: dict[str, int] = {}
        self._texts: dict[str, list[str]] = {}
        self._open: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = lambda _: self._open.pop()
        self._parser.CharacterDataHandler = self._keep
        self._parser.buffer_text = True
        try:
            self._parser.Parse(text, True)
        except (expat.ExpatError, ValueError) as error:
            line = self._parser.CurrentLineNumber
            problem = f"the XML is not well-formed ({error})"
            raise source.error(line, problem, "Is the file whole? Save it again") from None

    def _refuse_doctype(self, *_: object) -> None:
        # Without a DOCTYPE there are no entities, and so nothing is expanded or fetched.
        line = self._parser.CurrentLineNumber
        raise self.source.error(line, "XML with a DOCTYPE is not read", "Remove the DOCTYPE")

    def _start(self, name: str, _: object) -> None:
        depth, line = len(self._open), self._parser.CurrentLineNumber
        path = f"{self._open[-1]}/{name.lower()}".lstrip("/") if 0 < depth < _DEEPEST else ""
        is_used = path.startswith(("data/", "probe/field")) and "notes" not in path
        if is_used and path in self.lines and not path.endswith(("data_files", "documentation")):
            raise self.source.error(line, f"<{name}> is given twice", "Save one scan to a file")
        self._open.append(path if depth < _DEEPEST else "too deep")
        self.lines.setdefault(path, line)
        if path in self._texts:
            self._keep("\n")

    def _keep(self, text: str) -> None:
        self._texts.setdefault(self._open[-1], []).append(text)

    def raw(self, path: str) -> str:
        return "".join(self._texts.get(path, ()))

    def __getitem__(self, path: str) -> str:
        return self.raw(path).strip()

    def refusal(self, path: str, problem: str, remedy: str = _ASK) -> ReadError:
        subject = f"<{path.rpartition('/')[2].capitalize()}> {quoted(self[path])}"
        return self.source.error(self.lines.get(path), f"{subject} {problem}", remedy)

    def scale(self, path: str, base: str) -> float:
        """Of a unit that is `base` where the file names none."""
        unit = parse_unit(self[path] or base)
        if unit is None or unit.name != base:
            raise self.refusal(path, f"is not a unit such as {base}")
        return unit.scale


def read_scan_xml(
    source: Source, text: str, data_file: Callable[[str], tuple[str, str]]
) -> Assembled:
    """The scan. `data_file` gives the label and the text of a file that the XML names."""
    document = _Document(source, text)
    for path in ("source", "date", "notes", "component/name", "probe/name", "data/notes"):
        source.note(document[path])
    if "data/times" in document.lines:
        raise document.refusal("data/times", "makes it a scan in time", "Save it against frequency")
    if "probe/perf_factor" in document.lines or "probe/probe_factor" in document.lines:
        source.warnings.append("The probe's factor in the file was not applied to the values.")
    coordinates = document["data/coordinates"].lower() or "xyz"
    if coordinates not in ("xyz", "none"):
        raise document.refusal("data/coordinates", "is not read", "Save with xyz or none")
    form = document[_MEASUREMENT + "format"].lower() or "m"
    if form not in ("m", "ma", "ri"):
        raise document.refusal(_MEASUREMENT + "format", "is not m, ma or ri")

    frequencies = _frequencies(document)
    width = frequencies.size * len(form)
    if coordinates == "xyz":
        rows = _numbers(document, data_file, 3 + width)
        scales = [document.scale(f"{_MEASUREMENT}unit_{axis}", "m") for axis in "xyz"]
        positions, numbers = rows[:, :3] * scales, rows[:, 3:]
        if any(_length(document, axis, "0") for axis in "xyz"):
            source.warnings.append("X0, Y0 and Z0 were not added to the rows' own coordinates.")
    else:
        numbers = _numbers(document, data_file, None)
        if numbers.size % width:
            problem = f"its {numbers.size} numbers do not make points of {width} numbers each"
            raise source.error(None, problem, "Is the data whole? Save the scan again")
        numbers = numbers.reshape(-1, width)
        grid = [[_length(document, axis, end) for axis in "xyz"] for end in ("0", "max", "step")]
        positions = grid_points(source, np.array(grid), len(numbers), fastest="x")
    values, unit = _values(document, form, numbers)
    name = printable(document["probe/field"]) or "value"
    name = name.capitalize() if re.fullmatch("(?i)[eh][xyz]", name) else name
    return assemble(source, [Patch(name, unit, positions, frequencies, values)])


def _frequencies(document: _Document) -> Reals:
    path = "data/frequencies/list"
    if not document[path]:
        return stated_frequency(document.source)
    listed = number_column(document.source, document.raw(path), document.lines[path])
    if (listed < 0).any():
        raise document.refusal(path, "has a negative frequency")
    return scaled(listed.T, document.scale("data/frequencies/unit", "Hz"))


def _numbers(
    document: _Document, data_file: Callable[[str], tuple[str, str]], width: int | None
) -> Reals:
    """The rows of this width, or without one a single column."""
    source, inline, listed = document.source, _MEASUREMENT + "list", _MEASUREMENT + "data_files"
    if bool(document[inline]) == bool(document[listed]):
        problem = "<Measurement> must hold either a <List> or <Data_files>"
        raise source.error(document.lines.get("data/measurement"), problem, _ASK)
    parts = [(source, document.raw(inline), document.lines[inline])] if document[inline] else []
    # A name may hold blanks, so only a line break or a blank after a suffix ends it.
    names = re.findall(r"\S.{0,255}?(?:\.[A-Za-z]{2,4}(?=\s)|$)", document[listed], re.MULTILINE)
    if len(set(names)) < len(names):
        raise document.refusal(listed, "names a file twice", "Name each once")
    for name in names:
        label, text = data_file(name.strip())
        parts.append((replace(source, label=label), text, 1))
    return np.concatenate([number_rows(*p, width) if width else number_column(*p) for p in parts])


def _length(document: _Document, axis: str, end: str) -> float:
    """X0, Xmax, Xstep and their like, in metres. An axis with one point needs only the first."""
    path = f"data/{axis}{end}"
    if not document[path]:
        return _length(document, axis, "0") if end == "max" else 0.0
    unit = document[f"{_MEASUREMENT}unit_{axis}"] or "m"
    text = document[path] if document[path][-1].isalpha() else f"{document[path]} {unit}"
    length = None if "," in text else amount_in_file(text, "m")
    if length is None:
        raise document.refusal(path, "is not a length")
    return length


def _values(document: _Document, form: str, numbers: Reals) -> tuple[Values, str]:
    path = _MEASUREMENT + "unit"
    spelled = document[path] or document.source.layout.unit
    if not spelled:
        line = document.lines.get("data/measurement")
        remedy = ask("Are the values in dBm, dBuV, A/m, V/m or another unit", "unit")
        raise document.source.error(line, "<Measurement> has no <Unit>", remedy)
    unit = parse_unit(spelled)
    if unit is None or (form == "ri" and unit.name in LEVELS):
        raise document.refusal(path, f"is not a known unit for the format {form}")
    if form == "m":
        return numbers * unit.scale, unit.name
    first, second = numbers[:, ::2], numbers[:, 1::2]
    if form == "ri":
        return (first + 1j * second) * unit.scale, unit.name
    if unit.name in LEVELS:
        if first.max() > 1000:  # no level is, and its linear value could overflow
            raise document.refusal(path, f"does not fit a value of {first.max():g}")
        first, unit = 10 ** (first / 20), LEVELS[unit.name]
    return first * unit.scale * np.exp(1j * np.radians(second)), unit.name
