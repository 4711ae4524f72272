"""A heading's unit that `parse_unit` does not know, such as "uohm", "A/cm" or "Mrad/s".

Such a word may also be a name. It counts as a unit only if it is of the same kind as the one that
the layout or the file's settings state.
"""

import contextlib
import math
import re

from .amounts import AmbiguousError, convert
from .errors import quoted
from .headings import Heading
from .source import Source
from .units import Unit

_KINDS = ("ohm", "V", "A", "W", "V/m", "A/m", "T", "H", "F")
_ENDING = re.compile(r"[(\[](?P<bracketed>[^()\[\]]+)[)\]]$|[ _/](?P<word>[^ _()\[\]]+)$")
_QUALIFIER = re.compile(r"^in |(?<=.)(?:rms|dc|ac|pp|pk|peak)$", re.IGNORECASE)
_PREFIXED_SYMBOL = re.compile(r"[pnu\u03bcmkd][A-Z]")  # as "mV", "mG" and "dBuV/m @ 3 m" start
# "Power (CW)" is not in centiwatts, nor "Delay min" in minutes, nor "Trace 2" in any unit.
_LABEL = re.compile(r"[A-Za-z]{1,2}|min|[\W\d].*", re.IGNORECASE)


def kind_of_unit(heading: Heading) -> str:
    """The plain unit of which a heading's square brackets hold a multiple, or else ""."""
    if found := re.search(r"\[([^][]{2,20})\]$", heading.name):
        for unit in {"frequency": ("Hz",), "value": _KINDS}.get(heading.role, ("m",)):
            with contextlib.suppress(ValueError):
                convert(f"1 {_QUALIFIER.sub('', found[1])}", unit)
                return unit
    return ""


def own_multiple(source: Source, heading: Heading, stated: Unit) -> Unit:
    """The stated unit, unless the heading ends in another multiple of it."""
    ending = _ENDING.search(heading.name)
    if ending is None:
        return stated
    spelling = _QUALIFIER.sub("", ending["bracketed"] or ending["word"]).strip()
    is_label = _LABEL.fullmatch(spelling) and not _PREFIXED_SYMBOL.match(spelling)
    scale = None if is_label else _scale(source, heading, spelling, stated.name)
    if scale is None and (heading.name.endswith("]") or _PREFIXED_SYMBOL.match(spelling)):
        source.warnings.append(
            f"{quoted(heading.text)} was read in the stated unit. If {quoted(spelling)} is "
            "another unit, state the columns."
        )
    if scale is None or math.isclose(scale, stated.scale):
        return stated
    return Unit(stated.name, scale)


def _scale(source: Source, heading: Heading, spelling: str, unit: str) -> float | None:
    try:
        return convert(f"1 {spelling}", unit)
    except AmbiguousError as error:
        problem = f"the unit in {quoted(heading.text)} {error}"
        raise source.error(None, problem, "Correct the heading") from None
    except ValueError:
        return None
