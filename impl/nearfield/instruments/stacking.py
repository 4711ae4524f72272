"""Several scans into one: layers at several heights, or other components or frequencies."""

import re
from dataclasses import replace

import numpy as np

from .errors import ReadError
from .model import Scan
from .remedies import ask, ask_for_frequency
from .scans import UNSTATED, Assembled, Patch, assemble, rounded
from .source import Source


def in_natural_order(name: str) -> list[tuple[int, str]]:
    """A key that sorts "5mm" before "10mm"."""
    parts = re.split("([0-9]+)", name)
    return [(len(p.lstrip("0")), p.lstrip("0")) if n % 2 else (0, p) for n, p in enumerate(parts)]


def at_stated_heights(whole: Source, scans: list[tuple[str, Scan]]) -> list[tuple[str, Scan]]:
    """The named scans, each at its height if the layout states them."""
    heights = whole.layout.metres
    if not heights:
        return scans
    if len(heights) != len(scans):
        names = ", ".join(name for name, _ in scans[:10])
        problem = f"the number of heights, {len(heights)}, is not that of the scans, {len(scans)}"
        raise whole.error(None, problem, f"State one for each of {names}")
    return [
        (name, _at_height(scan, name, z)) for (name, scan), z in zip(scans, heights, strict=True)
    ]


def _at_height(scan: Scan, label: str, height: float) -> Scan:
    """A scan without z, or with z = 0 throughout, at the stated height."""
    own = scan.positions[:, 2]
    if not own.any():
        return replace(scan, positions=scan.positions + np.array([0, 0, height]))
    if not np.allclose(own, height, rtol=1e-6, atol=0):
        problem = f"its stated height is {height * 1e3:g} mm, but it has z = {own[0] * 1e3:g} mm"
        raise ReadError.at(label, None, problem, "Remove the statement of the heights")
    return scan


def stack(whole: Source, scans: list[tuple[str, Scan]]) -> Assembled:
    """The named scans as one. Their comments and warnings go to `whole`."""
    patches = []
    warned: dict[str, list[str]] = {}
    covered: dict[tuple[str, bytes, bytes], str] = {}
    for name, scan in scans:
        positions = rounded(scan.positions)
        frequency = scan.frequencies[None] if len(scan.frequencies) else np.array([[UNSTATED]])
        places = positions.tobytes(), frequency.tobytes()
        for part in scan.components:
            if other := covered.get((part.name.casefold(), *places)):
                problem = f"{other} and {name} both give {part.name} at the same points"
                remedy = "Name only one of them"
                if not positions[:, 2].any() and not whole.layout.heights:
                    question = "If they are layers, what is the z of each, with its unit"
                    remedy += f". {ask(question, heights=', '.join(['LENGTH'] * len(scans)))}"
                raise whole.error(None, problem, remedy)
            covered[part.name.casefold(), *places] = name
            patches.append(Patch(part.name, part.unit, positions, frequency, part.values))
        whole.comments += scan.comments
        for warning in scan.warnings:
            warned.setdefault(warning, []).append(name)
    if len({bool(len(scan.frequencies)) for _, scan in scans}) > 1:
        problem = "some of the files give a frequency and some give none"
        raise whole.error(None, problem, ask_for_frequency())
    whole.comments = list(dict.fromkeys(whole.comments))
    whole.warnings += [
        text
        if len(names) == len(scans)
        else f"In {len(names)} of the files, first {names[0]}: {text}"
        for text, names in warned.items()
    ]
    return assemble(whole, patches)
