"""Which impedances a Touchstone file's data refer to.

The standard allows only real values that hold at every frequency, so other ones go in comments:

    ! Port Impedance 49.2 -0.3 74.8 -0.1     HFSS and scikit-rf, after each record, maybe wrapped
    ! PortZ Port1:100+j0 Port2:50+j0         Keysight's ENA, once
"""

import re
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import limits
from .references import WAVES, Reference, same_ohms, stated_waves
from .remedies import ask
from .touchstone_header import Header

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_BLOCK = re.compile(r"(port impedances?|gamma)?[ !:=]*+([-+.\d][-+.\de ]*)", re.I | re.A)
_PORT_Z = re.compile(rf"port ?\d+ ?: ?({_NUMBER}) ?([-+]) ?j ?(-?{_NUMBER})", re.I | re.A)
_UNNORMALISED = re.compile(r"data (?:is|are) not renormali[sz]ed", re.I)
_NORMALISED = re.compile(r"data (?:is|are) renormali[sz]ed", re.I)
_UNCOUPLED = 1e-4  # of a terminal's own impedance: less than this moves no S-parameter by 0.001 dB


class _UnknownError(Exception):
    """Why the file does not settle its reference impedance."""


def find_reference(header: Header, frequencies: int) -> Reference | None:
    """From the comments, the header or else the layout. None, with a warning, if none tells."""
    stated = header.source.layout.ohms
    try:
        return _own_reference(header, frequencies)
    except _UnknownError as reason:
        if stated:
            header.source.warnings.append(f"{reason}, so the stated {stated:g} ohm was used.")
            return Reference.of([stated] * (header.ports or 0))
        remedy = ask("Is it one real value that you know", "reference_impedance")
        header.source.warnings.append(
            f"{reason}, so the reference impedance is unknown. {remedy}. Otherwise export the "
            "data renormalised."
        )
        return None


def other_comments(comments: Sequence[str]) -> list[str]:
    """Those that say nothing of the reference, and so stay true when it is changed."""
    return [
        comment
        for comment in _sorted(comments).prose
        if not (
            _is_port_z(comment) or WAVES.search(comment.lower()) or _UNNORMALISED.match(comment)
        )
    ]


class _Comments(NamedTuple):
    prose: list[str]
    impedances: list[str]  # the numbers of each Port Impedance comment
    has_gamma: bool


def _sorted(comments: Sequence[str]) -> _Comments:
    """Part the prose from the blocks of numbers. A line of bare numbers carries a block on."""
    prose: list[str] = []
    blocks: dict[str, list[list[str]]] = {"p": [], "g": []}
    block = None
    for comment in comments:
        found = _BLOCK.fullmatch(comment)
        if found and found[1]:
            blocks[found[1][0].lower()].append(block := [found[2]])
        elif found and block:
            block.append(found[2])
        else:
            block = None
            prose.append(comment)
    return _Comments(prose, list(map(" ".join, blocks["p"])), bool(blocks["g"]))


def _own_reference(header: Header, frequencies: int) -> Reference:
    ports = header.ports or 0
    declared = Reference.of(header.impedances(ports))
    if header.in_ohms:  # these were converted at the declared impedances, whatever the ports had
        return declared
    comments, impedances, has_gamma = _sorted(header.source.comments)
    prose = "\n".join(comments).lower()
    unnormalised = any(map(_UNNORMALISED.match, comments))
    commented = _port_z(comments, ports)
    overrules = bool(commented) or unnormalised or "skrf" in prose or not header.states_reference
    if header.states_reference and _NORMALISED.search(prose) and not overrules:
        return declared
    commented = commented or _port_impedances(impedances, ports, frequencies, declared)
    if commented is None:
        if header.options and header.options.open_reference and not header.reference:
            raise _UnknownError("The option line's R has no value above zero")
        if unnormalised and not header.states_reference:
            raise _UnknownError("The data are not renormalised, and no port impedances are given")
        return Reference(declared.ohms, stated_waves(comments))
    if same_ohms(commented.ohms, declared.ohms) and commented.plain:
        return declared
    if header.modes:
        raise _UnknownError(f"Comments give {commented} for mixed-mode ports")
    if not overrules:
        raise _UnknownError(f"Comments give port impedances of {commented}, the header {declared}")
    # scikit-rf has written any kind of waves without saying so, under the comments of HFSS too.
    from_hfss = (has_gamma or "hfss" in prose) and "skrf" not in prose
    return Reference(commented.ohms, stated_waves(comments) or ("traveling" if from_hfss else None))


def _is_port_z(comment: str) -> bool:
    return comment[:5].lower() == "portz"


def _port_z(comments: Sequence[str], ports: int) -> Reference | None:
    found = [port for line in filter(_is_port_z, comments) for port in _PORT_Z.findall(line)]
    ohms = [complex(float(r), float(x) * float(f"{sign}1")) for r, sign, x in found]
    if not ohms:
        return None
    if not all(0 < abs(z) < limits.OVERFLOW for z in ohms):
        raise _UnknownError("A PortZ comment gives zero or no finite impedance")
    if len(ohms) != ports and len(set(ohms)) > 1:
        raise _UnknownError(f"A PortZ comment gives {len(ohms)} impedances for {ports} ports")
    return Reference.of(np.resize(ohms, ports))


def _port_impedances(
    blocks: list[str], ports: int, frequencies: int, declared: Reference
) -> Reference | None:
    if not blocks:
        return None
    numbers, widths = array("d"), set()
    for words in map(str.split, blocks):
        widths.add(len(words))
        try:
            numbers.extend(map(float, words))
        except ValueError:
            raise _UnknownError("A Port Impedance comment holds no plain numbers") from None
    values = np.array(numbers)
    width, *other_widths = widths
    if other_widths or width not in (2 * ports, 2 * ports**2):
        if set(numbers) <= {0, *(declared.plain or ())}:
            return None
        raise _UnknownError("The Port Impedance comments do not give one value for each port")
    if not (abs(values) < limits.OVERFLOW).all():
        raise _UnknownError("A Port Impedance comment is not finite")
    ohms = values.view(np.complex128).reshape(len(blocks), -1)
    if width != 2 * ports:  # terminal data have a matrix
        matrices = ohms.reshape(-1, ports, ports)
        ohms = np.diagonal(matrices, axis1=1, axis2=2)
        if (abs(matrices) * (1 - np.eye(ports)) > _UNCOUPLED * abs(ohms)[:, None]).any():
            raise _UnknownError("The Port Impedance comments give a matrix of coupled terminals")
    if not ohms.any():
        return None
    reference = Reference.of(ohms)
    if len(reference.ohms) not in (1, frequencies):
        raise _UnknownError(
            f"There are {len(ohms)} Port Impedance comments for {frequencies} frequencies"
        )
    return reference
