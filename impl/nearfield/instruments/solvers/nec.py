"""The near-field blocks in the printout of NEC-2, NEC-4, nec2c and 4nec2."""

import re
from collections import Counter

import numpy as np

from ..number_rows import number_rows
from ..remedies import ask_for_frequency
from ..scans import Assembled
from ..source import Source
from ..units import scaled
from .requests import Block, join

_TITLE = r"- NEAR (ELECTRIC|MAGNETIC) FIELDS? -"
_ENTRY = re.compile(
    r"FREQUENCY ?[:=] *([0-9]*\.?[0-9]+(?:E[-+][0-9]{1,2})?) *M[Hh][Zz]"
    # Under the title are headings, the last with the units, and then rows up to an empty line.
    rf"|{_TITLE}((?:.{{0,200}}\n){{2,5}}?) *METERS +METERS +METERS.*\n"
    r"((?: *-?[0-9]*\.[0-9].*\n?)*+)"
)


def wrote(text: str) -> bool:
    """Whether this has NEC's banner, or a block that was cut out of a printout."""
    head = text[:3000]
    return bool(re.search(rf"(?m)^[ *|]*NUMERICAL ELECTROMAGNETICS CODE|{_TITLE}", head))


def read(source: Source, text: str) -> Assembled:
    """E and H. The nth block of a field at a frequency is the request "E1", "H2" and so on."""
    blocks = []
    seen: Counter[tuple[str, float]] = Counter()
    frequency, line, counted = source.layout.hertz, 1, 0
    for entry in _ENTRY.finditer(text):
        if entry[1]:
            frequency = float(scaled(float(entry[1]), 1e6))
            continue
        line, counted = line + text.count("\n", counted, entry.start(4)), entry.start(4)
        if not frequency:
            problem = "no line FREQUENCY stands above this block"
            raise source.error(line, problem, ask_for_frequency())
        if re.match(r"[ \t]*[-.0-9*Nn][-.0-9*Aa]", text[entry.end() : entry.end() + 80]):
            problem = "the block goes on with a row that is not numbers"
            raise source.error(line + entry[4].count("\n"), problem, "Check the model")
        # Fixed columns leave no blank before a wide negative number.
        spaced = re.sub(r"(?<=[0-9])-", " -", entry[4])
        # Some versions add the peak of the whole field, which follows from the rest.
        width = 10 if len(spaced.partition("\n")[0].split()) == 10 else 9
        rows = number_rows(source, spaced, line, width)
        field = "E" if entry[2] == "ELECTRIC" else "H"
        seen[field, frequency] += 1
        vectors = rows[:, 3:9:2] * np.exp(1j * np.radians(rows[:, 4:9:2]))
        request = f"{field}{seen[field, frequency]}"
        blocks.append(Block(request, field, frequency, rows[:, :3], vectors))
    if len(blocks) < len(re.findall(_TITLE, text)):
        problem = "a near-field block lacks the headings of x, y and z in metres"
        raise source.error(None, problem, "Is the printout whole and unedited? Run NEC again")
    if not blocks:
        problem = "this is NEC's printout, of which only near fields are read, and it has none"
        raise source.error(None, problem, "Add an NE or NH card, and run NEC again")
    if "RUN TIME" not in text[counted:].upper():
        source.warnings.append("The printout lacks its closing RUN TIME, so it may be cut short.")
    return join(source, blocks)
