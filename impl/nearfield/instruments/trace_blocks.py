"""Exports with a block for each trace on the screen, whose settings say what the trace shows.

The blocks get headings that say it too. Blocks at the same frequencies are then put side by side,
so that a magnitude finds its phase. Every line keeps its number.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .cells import numeral
from .source import Source

_Settings = dict[str, str]
_SETTING = re.compile(r'"?([A-Za-z][A-Za-z ]*)[:,] *([^"]*)"?\s*')
_COMPENSATION = re.compile(r'^"Frequency"\s*"Comp\[.*(?:\n[0-9].*)*', re.MULTILINE)
_FORMATS = {
    "log mag": "[dB]",
    "lin mag": "[ratio]",
    "phase": "phase [deg]",
    "expanded phase": "phase [deg]",
    "real": "real",
    "imag": "imag",
    "imaginary": "imag",
    "swr": "SWR",
    "delay": "delay [s]",
    "group delay": "delay [s]",
}
# The words of a measurement parameter, as "IMPEDANCE MAG PHASE (DEG)" or "Ls-Rs".
_PARAMETERS = {
    r"impedance:? mag|\|z\|": "Z [ohm]",
    r"admittance:? mag|\|y\|": "Y [S]",
    r"(?:impedance:? )?phase ?\((deg|rad)\)": "theta [@]",
    r"admittance:? phase ?\((deg|rad)\)": "theta y [@]",
    r"series (?:resistance|r\b)|\brs\b": "Rs [ohm]",
    r"parallel (?:resistance|r\b)|\brp\b": "Rp [ohm]",
    r"series (?:inductance|l\b)|\bls\b": "Ls [H]",
    r"parallel (?:inductance|l\b)|\blp\b": "Lp [H]",
    r"series (?:capacitance|c\b)|\bcs\b": "Cs [F]",
    r"parallel (?:capacitance|c\b)|\bcp\b": "Cp [F]",
    r"impedance:? real|resist(?:ance)?|\br\b": "R [ohm]",
    r"admittance:? real|conduct(?:ance)?|\bg\b": "G [S]",
    r"(?:impedance:? )?imag|react(?:ance)?|\bx\b": "X [ohm]",
    r"admittance:? imag|suscept(?:ance)?|\bb\b": "B [S]",
    r"dissipation|\bd\b": "D [ratio]",
    r"quality|\bq\b": "Q [ratio]",
}
_PARAMETER = re.compile("|".join(f"(?P<p{n}>{words})" for n, words in enumerate(_PARAMETERS)))


@dataclass
class _Trace:
    line: int  # the index of its row of headings
    headings: list[str]  # of the columns after the frequency; "skip" for a filler
    rows: list[list[str]]


def hewlett_packard(source: Source, text: str) -> str:
    """The ASCII file of the 4294A, 4395A, 4396B and their kin. The stimulus is in hertz."""
    text, count = _COMPENSATION.subn(lambda found: "\n" * found[0].count("\n"), text)
    if count:
        source.warnings.append("The fixture's compensation data are no trace, and were left out.")
    if "\t" not in text:  # as after a copy through an editor
        text = re.sub(r'(?<=") +(?=")|(?<=e[-+][0-9]{2}) +(?=[-+0-9])', "\t", text)
    return _rewritten(text, "\t", _hewlett_packard_headings)


def siglent_network(text: str) -> str:
    """The network analysis mode of Siglent's spectrum analysers."""
    return _rewritten(text, ",", _siglent_headings)


def _siglent_headings(settings: _Settings, own: list[str]) -> list[str] | None:
    shown = _FORMATS.get(settings.get("format", "").lower())
    if shown is None or "meas type" not in settings or len(own) != 1:
        return None
    return [f"{settings['meas type']} {shown}"]


def _hewlett_packard_headings(settings: _Settings, own: list[str]) -> list[str] | None:
    measured = settings.get("measure parameter") or settings.get("measure type", "")
    form = settings.get("format type", "").lower()
    scalar, raw = [], "skip"
    if form in _FORMATS and re.search(r"/|S\d\d", measured):  # one input alone is no ratio
        scalar, raw = [f"{measured} {_FORMATS[form]}"], f"{measured} data @ [ratio]"
    elif not form or "axis" in form:  # the impedance mode has only a linear or a log y axis
        scalar = _parameters(measured.lower())[settings.get("trace") == "B" :]
    if not scalar or re.search("complex|polar|smith", " ".join(settings.values()).lower()):
        return None
    names = {
        "data trace": scalar[0],
        "data trace real": scalar[0],
        "memory trace": f"memory {scalar[0]}",
        "memory trace real": f"memory {scalar[0]}",
        "data real": raw.replace("@", "real"),
        "data imag": raw.replace("@", "imag"),
    }
    headings = [names.get(cell.lower(), "skip") for cell in own]
    return headings if set(headings) != {"skip"} else None


def _parameters(measured: str) -> list[str]:
    """The headings of traces A and B."""
    if measured.startswith("admittance"):  # it stands once, for both parts
        measured = re.sub(r"(mag|real)\W+(phase|imag)", r"\1 admittance \2", measured)
    headings = list(_PARAMETERS.values())
    return [
        headings[int(str(found.lastgroup)[1:])].replace("@", "rad" if "rad" in found[0] else "deg")
        for found in _PARAMETER.finditer(measured)
    ]


def _rewritten(
    text: str,
    separator: str,
    headings_for: Callable[[_Settings, list[str]], list[str] | None],
) -> str:
    lines = text.split("\n")
    settings: _Settings = {}
    traces: list[_Trace] = []
    for index, line in enumerate(lines):
        cells = [cell.strip(' "') for cell in line.strip().strip(separator).split(separator)]
        if cells[0] == "Frequency" and len(cells) > 1:
            if headings := headings_for(settings, cells[1:]):
                traces.append(_Trace(index, headings, []))
            else:  # the format is unknown, and so is whether the second column is a filler
                unknown = [f"Column {n}" for n in range(2, len(cells) + 1)]
                lines[index] = separator.join(["Frequency [Hz]", *unknown])
        elif found := _SETTING.fullmatch(line):
            settings[found[1].lower()] = found[2].strip()
        elif traces and index == traces[-1].line + len(traces[-1].rows) + 1 and line.strip():
            traces[-1].rows.append(cells)

    merged: list[_Trace] = []
    for trace in traces:
        if merged and _fit_together(merged[-1], trace):
            merged[-1].headings += trace.headings
            for row, more in zip(merged[-1].rows, trace.rows, strict=True):
                row += more[1:]
            lines[trace.line : trace.line + len(trace.rows) + 1] = [""] * (len(trace.rows) + 1)
        else:
            merged.append(trace)
    for trace in merged:
        table = [["Frequency [Hz]", *trace.headings], *trace.rows]
        lines[trace.line : trace.line + len(table)] = map(separator.join, table)
    return "\n".join(lines)


def _fit_together(first: _Trace, second: _Trace) -> bool:
    """A damaged block stays where it is, so that its error names its own line."""
    return len(first.rows) == len(second.rows) and all(
        one[0] == other[0]
        and (len(one), len(other)) == (len(first.headings) + 1, len(second.headings) + 1)
        and all(map(numeral, other))
        for one, other in zip(first.rows, second.rows, strict=True)
    )
