"""A network analyser's residual errors after calibration, in the terms of its data sheet.

To first order, with each term a complex error whose phase is unknown:

    error of S11 = directivity + reflection tracking S11 + source match S11^2 + load match S21 S12
    error of S21 = crosstalk + S21 (transmission tracking + source match S11 + load match S22)

A term that has the data sheet's size and any phase is U-shaped in each of its two parts.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from nearfield.instruments.amounts import Amount, parse_amount

from ..plans.chain import Ports
from ..plans.keys import AMOUNT, Key, Kind, Table, quantity

_NEPERS_PER_DB = math.log(10) / 20


def _below_one(typed: Any) -> float:
    """Data sheets give 0.005 as "46 dB" or as "-46 dB"."""
    amount = parse_amount(typed)
    decibels = amount.to("dB")
    if decibels is None and amount.unit:
        raise ValueError("must be in dB, or a plain ratio")
    ratio = amount.number if decibels is None else 10 ** (-abs(decibels) / 20)
    if not 0 < ratio <= 1:
        raise ValueError("must be a ratio above 0 and up to 1. Write dB after decibels")
    return ratio


def _near_one(typed: Any) -> float:
    """A departure from a gain of 1, as a share of the amplitude."""
    amount = parse_amount(typed)
    decibels = amount.to("dB")
    if decibels is None and amount.unit:
        raise ValueError("must be in dB, or a plain share of the amplitude")
    share = abs(amount.number) if decibels is None else math.expm1(_NEPERS_PER_DB * abs(decibels))
    if share >= 1:
        raise ValueError("must be a small departure from 0 dB")
    return share


_RATIO = Kind("in dB, or a ratio", _below_one)
_SHARE = Kind("in dB, or a share", _near_one)
_KEYS = tuple(
    Key(name, kind, meaning, example, optional=True)
    for name, kind, meaning, example in (
        ("directivity", _RATIO, "The residual directivity.", "46 dB"),
        ("source_match", _RATIO, "The residual source match.", "40 dB"),
        ("load_match", _RATIO, "The residual load match.", "46 dB"),
        ("reflection_tracking", _SHARE, "The limit of the reflection tracking.", "0.02 dB"),
        ("transmission_tracking", _SHARE, "The limit of the transmission tracking.", "0.03 dB"),
        ("crosstalk", _RATIO, "The leakage between the ports.", "-120 dB"),
        ("trace_noise", _SHARE, "The r.m.s. noise on a strong signal.", "0.003 dB"),
        ("noise_floor", AMOUNT, "The r.m.s. floor: in dB, dBm or dBm/Hz.", "-110 dB"),
        ("source_power", quantity("dBm", signed=True), "The source's setting.", "0 dBm"),
        ("if_bandwidth", quantity("Hz"), "The receiver's bandwidth.", "100 Hz"),
        ("item_match", _RATIO, "The item's reflection, where it was not recorded.", "20 dB"),
    )
)
_OF_UNKNOWN_PHASE = ("directivity", "source_match", "load_match", "crosstalk")
_TRACKING = ("reflection_tracking", "transmission_tracking")


class Residual(NamedTuple):
    """One term. `standard` is that of each of its two parts, as a ratio."""

    term: str
    standard: float
    distribution: str
    stated: str
    item_match: float

    @property
    def is_noise(self) -> bool:
        return self.term in ("noise_floor", "trace_noise")


def read_residuals(line: Table) -> list[Residual]:
    """The terms of a budget line's table `analyser`."""
    if not isinstance(line.typed["analyser"], dict):
        line.refuse("analyser", 'must be a table, such as { directivity = "46 dB" }')
    (table,) = line.tables("analyser")
    table.read(_KEYS)
    _check_floor_keys(table)
    sizes = {}
    for term in _OF_UNKNOWN_PHASE:
        if table[term] is not None:
            sizes[term] = table[term] / math.sqrt(2), "u-shaped"
    for term in _TRACKING:  # the phase is taken to err by as many radians as the magnitude's share
        if table[term] is not None:
            sizes[term] = table[term] / math.sqrt(3), "rectangular"
    if table["trace_noise"] is not None:
        sizes["trace_noise"] = table["trace_noise"], "normal"
    if table["noise_floor"] is not None:
        sizes["noise_floor"] = _noise_floor(table) / math.sqrt(2), "normal"
    if not sizes:
        line.refuse("analyser", 'gives no residual error. For example: directivity = "46 dB"')
    item_match = table["item_match"] or 1.0
    return [
        Residual(term, standard, distribution, f"data sheet, {table.typed[term]}", item_match)
        for term, (standard, distribution) in sizes.items()
    ]


def _check_floor_keys(table: Table) -> None:
    """A floor that is a power needs the source's, and one that is a density the bandwidth too."""
    unit = table["noise_floor"].unit.lower().replace(" ", "") if table["noise_floor"] else ""
    needed = {"dbm": ["source_power"], "dbm/hz": ["source_power", "if_bandwidth"]}.get(unit, [])
    for name, units in (("source_power", "dBm or dBm/Hz"), ("if_bandwidth", "dBm/Hz")):
        if name in needed and table[name] is None:
            table.refuse(name, f"is missing, and a noise_floor in {units} needs it")
        if name not in needed and table[name] is not None:
            table.refuse(name, f"has no use without a noise_floor in {units}")


def _noise_floor(table: Table) -> float:
    """As a ratio to the source's wave."""
    floor: Amount = table["noise_floor"]
    if table["source_power"] is None:
        ratio: float = table.read_key(Key("noise_floor", _RATIO, "", "-110 dB"))
        return ratio
    decibels = floor.number + 10 * math.log10(table["if_bandwidth"] or 1) - table["source_power"]
    if decibels >= 0:
        table.refuse("noise_floor", "is not below source_power. Check its sign")
    return float(10 ** (decibels / 20))


def paths(residual: Residual, name: str, ports: Ports) -> Iterator[tuple[int, str]]:
    """The independent errors of this term that reach the input `name`.

    Each is named by the ports that it belongs to, and by the input if no other one shares it.
    """
    labels, weights = np.broadcast_arrays(_labels(residual, ports), _weight(residual, ports))
    # A reflection that was not recorded is not known to be the same in two inputs.
    is_own = residual.is_noise or np.isnan(_reflection_met(residual, ports)).any()
    for label in np.unique(labels[weights != 0]).tolist():
        yield label, name if is_own else ""


def added(residual: Residual, label: int, ports: Ports, reading: Any) -> Any:
    """What an error of 1 in this term, at the ports that `label` names, adds to the reading."""
    factor = _weight(residual, ports) * (_labels(residual, ports) == label)
    if not np.iscomplexobj(reading):
        factor = np.abs(factor)
    if residual.term in ("directivity", "crosstalk", "noise_floor"):
        return factor
    if residual.term == "load_match":
        return factor * np.where(ports.source == ports.receiver, 1, reading)
    return factor * reading


def _weight(residual: Residual, ports: Ports) -> Any:
    """The term's factor in the equations above, without the reading itself."""
    if residual.is_noise:
        return 1.0
    if residual.term in ("source_match", "load_match"):
        reflection = _reflection_met(residual, ports)
        return np.where(np.isnan(reflection), residual.item_match, reflection)
    is_of_reflections = residual.term in ("directivity", "reflection_tracking")
    return 1.0 * (np.equal(ports.source, ports.receiver) == is_of_reflections)


def _labels(residual: Residual, ports: Ports) -> Any:
    """A match belongs to one port, and tracking and leakage to a pair. Noise has no ports."""
    if residual.is_noise:
        return 0
    by_port = {"source_match": ports.source, "load_match": ports.receiver}
    return by_port.get(residual.term, 10 * ports.receiver + ports.source)


def _reflection_met(residual: Residual, ports: Ports) -> Any:
    return {"source_match": ports.at_source, "load_match": ports.at_load}.get(residual.term, 0.0)
