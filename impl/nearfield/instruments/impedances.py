"""The columns of an impedance analyser, and the one complex impedance that they make.

A column is known by its symbol: R and X in series, Rp and Xp in parallel, G and B, the magnitudes
Z and Y with their angles, an equivalent Ls, Cs, Lp or Cp, and the loss as D or Q. An L or C that
says neither series nor parallel has no symbol, because the two readings differ.
"""

import math
import re
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .headings import Heading
from .model import Reals, Values
from .units import Unit

_UNITS = {
    symbol: unit
    for unit, symbols in {
        "ohm": "z r x rp xp",
        "S": "y g b",
        "H": "ls lp",
        "F": "cs cp",
        "": "d q",
        "deg": "theta",
    }.items()
    for symbol in symbols.split()
}
_SPELLINGS = [
    (re.compile(rf"\b(?:{spelling})\b"), symbol)
    for spelling, symbol in (
        ("impedance|impedanz", "z"),
        ("admittance", "y"),
        ("resistance", "r"),
        ("reactance", "x"),
        ("conductance|gp", "g"),
        ("susceptance|bp", "b"),
        ("inductance", "l"),
        ("capacitance", "c"),
        ("dissipation(?: factor)?|tan (?:delta|\u03b4|d)", "d"),
        ("quality factor|q factor", "q"),
        ("\u03b8|\u03c6|th|phi", "theta"),
        ("(?:\u03b8|theta)([zy])", r"theta \1"),
        ("(s|p)(?:eries|arallel) ([rxlc])", r"\2\1"),
        ("([rxlc]) (s|p)(?:eries|arallel)?", r"\1\2"),
        ("zr|zre", "r"),
        ("zi|zima?g?|jx", "x"),
        ("([rx])s|esr", lambda found: found[1] or "r"),
        (r"([zrx])(in|[1-9]\d?)", r"\1 \2"),
        (r"(?:trace|trc?) ?\d*|data", ""),  # each part is on a trace of its own
    )
]
# The symbols that a part of Z or Y has.
_PARTS = {"z": {"real": "r", "imag": "x"}, "y": {"real": "g", "imag": "b"}}
_ADMITTANCE = re.compile(r"admittance|(?<![a-z])y\(?\d,?\d", re.IGNORECASE)  # not a y axis
_Circuit = dict[str, list[int]]  # the columns of each symbol


def symbol(heading: Heading) -> tuple[str, str] | None:
    """A column's symbol, and the label that tells its measurement from others: "Rs (Ohm)-mem"."""
    if heading.role != "value" or re.search("[/*]|norm", heading.name.lower()):
        return None
    words = _plain_words(heading.name)
    found = [word for word in words if word in _UNITS]
    label = " ".join(word for word in words if word not in _UNITS)
    if heading.part == "phase" or "theta" in found:
        if set(found) - {"theta", "z", "y"} or (heading.unit and heading.unit.name != "deg"):
            return None
        return ("theta y" if "y" in found else "theta", label) if found else None
    if not words and heading.part == "magnitude" and heading.unit and heading.unit.name == "ohm":
        found = ["z"]
    if len(found) == 2 and found[0] in _PARTS:  # as in "Impedance: Ls"
        del found[0]
    if len(found) > 1 and heading.unit:  # as in "Loop B R (ohm)"
        found = [word for word in found if _UNITS[word] == heading.unit.name]
        label = " ".join(word for word in words if word not in found)
    if len(found) != 1:
        return None
    name = _PARTS.get(found[0], {}).get(heading.part or "", found[0])
    units = {_UNITS[name]}
    if name == "z":  # "Z [dB]" may be the reading of a probe along z
        units |= {"dBohm", "dB"} if "impedan" in heading.name.lower() else {"dBohm"}
    fits = _lacks_unit(heading) or (heading.unit and heading.unit.name in units)
    return (name, label) if fits else None


@lru_cache(maxsize=256)  # a wide scan repeats a few names for each frequency
def _plain_words(name: str) -> tuple[str, ...]:
    text = " ".join(re.findall(r"[^\W_]+", name.lower()))
    for spelling, plain in _SPELLINGS:
        text = spelling.sub(plain, text)
    return tuple(text.split())


def _lacks_unit(heading: Heading) -> bool:
    """A format such as mag(Z) says that the values are linear, not that they are ratios."""
    return heading.unit is None or (heading.unit == Unit("") and heading.part == "magnitude")


def _circuits(headings: dict[int, Heading]) -> dict[tuple[str, float | None], _Circuit]:
    """The columns of each measurement, by its label and the frequency in its headings."""
    circuits: dict[tuple[str, float | None], _Circuit] = defaultdict(lambda: defaultdict(list))
    others = []
    for index, heading in headings.items():
        if found := symbol(heading):
            circuits[found[1], heading.frequency][found[0]].append(index)
        elif heading.role == "value":
            others.append(index)
    # "Phase" is that of the impedance if there is nothing else that it could belong to.
    if len(circuits) == len(others) == 1:
        (((label, _), circuit),), phase = circuits.items(), headings[others[0]]
        if phase.part == "phase" and phase.name.lower() in ("", label) and "theta" not in circuit:
            circuit["theta"] = others
    return {key: dict(circuit) for key, circuit in circuits.items()}


def implied_units(headings: dict[int, Heading], values: Reals) -> dict[int, Unit]:
    """The units that columns without one have by being parts of an impedance."""
    units: dict[int, Unit] = {}
    if {"x", "y"} <= {heading.name.lower() for heading in headings.values() if not heading.unit}:
        return units  # the axes of a probe, or a lock-in amplifier's X, Y, R and theta
    for (label, _), circuit in _circuits(headings).items():
        spelt_out = not label and any(
            re.search(r"impedan|\|z\|", headings[i].text.lower()) for i in circuit.get("z", ())
        )
        is_impedance = {"r", "x"} <= set(circuit) or {"z", "theta"} <= set(circuit) or spelt_out
        has_element = any(
            headings[i].unit for name in ("ls", "cs", "lp", "cp") for i in circuit.get(name, ())
        )
        for name, indices in circuit.items():
            for index in indices:
                heading = headings[index]
                if name == "z" and "theta" in circuit and heading.unit == Unit("dB") and not label:
                    units[index] = Unit("dBohm")
                elif not _lacks_unit(heading):
                    continue
                elif name in ("d", "q") and has_element:
                    units[index] = Unit("")
                elif _UNITS.get(name) == "S" and _ADMITTANCE.search(heading.name) and heading.part:
                    units[index] = Unit("S")
                elif not is_impedance:
                    continue
                elif _UNITS.get(name) == "ohm":
                    units[index] = Unit("ohm")
                elif name == "theta" and np.nanmax(abs(values[:, index])) > math.tau:
                    units[index] = Unit("deg")  # in radians, an impedance stays within a turn
    return units


def paired(headings: dict[int, Heading]) -> dict[int, Heading]:
    """The headings, with R and X, or else Z and its angle, as two parts under one name."""
    result = dict(headings)
    for (label, _), circuit in _circuits(headings).items():
        for symbols, parts in (
            (("r", "x"), ("real", "imag")),
            (("z", "theta"), ("magnitude", "phase")),
        ):
            pairs = list(zip(*(circuit.get(name, ()) for name in symbols), strict=False))
            for pair in pairs:
                first, second = (headings[index] for index in pair)
                is_named = second.part == parts[1] and second.name in ("", first.name)
                for index, part in zip(pair, parts, strict=True):
                    name = first.name if is_named else f"Z {label}".strip()
                    result[index] = replace(headings[index], name=name, part=part)
            if pairs:
                break
    return result


def from_equivalents(
    headings: dict[int, Heading], columns: dict[int, Reals], frequency: Reals
) -> dict[str, Values]:
    """By name, the impedances that an admittance or an equivalent circuit stands for."""
    impedances = {}
    for (label, _), circuit in _circuits(headings).items():
        if {"r", "x"} <= set(circuit) or {"z", "theta"} <= set(circuit):
            continue
        with np.errstate(all="ignore"):
            found = _impedance({name: columns[i[0]] for name, i in circuit.items()}, frequency)
        if found is not None and np.isfinite(found).any():
            impedances[f"Z {label}".strip()] = np.where(np.isfinite(found), found, np.nan)
    return impedances


def _impedance(given: dict[str, Reals], frequency: Reals) -> Values | None:
    if {"y", "theta y"} <= set(given):
        return np.asarray(np.exp(-1j * np.radians(given["theta y"])) / given["y"])
    omega = math.tau * frequency
    if "rp" in given:
        given.setdefault("g", 1 / given["rp"])
    if "xp" in given:
        given.setdefault("b", -1 / given["xp"])
    # Series parts add up as an impedance, and parallel parts as an admittance.
    for loss, reactive, rising, falling, power in (
        ("r", "x", "ls", "cs", 1),
        ("g", "b", "cp", "lp", -1),
    ):
        real = given.get(loss)
        if rising in given:
            element, imag = given[rising], omega * given[rising]
        elif falling in given:
            element, imag = given[falling], -1 / (omega * given[falling])
        elif reactive in given and real is not None:
            element = imag = given[reactive]
        else:
            continue
        if real is None and ("d" in given or "q" in given):
            factor = given["d"] if "d" in given else 1 / given["q"]
            # Past resonance the element turns negative, and on some meters D and Q with it.
            real = abs(imag) * np.where(element > 0, factor, abs(factor))
        if real is not None:
            return np.asarray((real + 1j * imag) ** power)
    return None
