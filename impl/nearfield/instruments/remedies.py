"""How a message tells the user to state something that the file does not.

A message proposes a value only where the file supports it. Otherwise it asks, and shows the option
with a word in capitals for the answer, since people copy whatever value an example has.
"""

import re

_PLACEHOLDERS = {"frequency": "FREQUENCY", "reference_impedance": "NUMBER ohm"}


def how_to_state(**stated: str) -> str:
    """A remedy that the file supports, as options and as a plan's keys."""
    return f"State it with {_spelt(stated)}"


def ask(question: str, *keys: str, **templates: str) -> str:
    """A question, and the options that take its answer."""
    blanks = {key: _PLACEHOLDERS.get(key, "UNIT") for key in keys}
    return f"{question}? Say so with {_spelt(blanks | templates)}"


def ask_for_frequency() -> str:
    """Of a scan that gives none."""
    return ask("At which frequency was it taken, with its unit", "frequency")


def ask_for_columns(headings: list[str]) -> str:
    """Ask what each column holds. An empty heading is one of which nothing is known."""
    question = (
        "What does each column hold (such as frequency, x, level, S21 real, Hx phase or skip), "
        "and in which unit"
    )
    return ask(question, columns=column_list(headings))


def column_list(headings: list[str]) -> str:
    """A value for `columns`. What a shell or the list itself would act on is taken out."""
    plain = [re.sub(r"""[,;"'$`\\!]""", "", text) or "NAME [UNIT]" for text in headings]
    # The columns of a wide table would fill the screen.
    return ", ".join(plain if len(plain) <= 24 else [*plain[:6], f"... ({len(plain)} in all)"])


def _spelt(stated: dict[str, str]) -> str:
    flags = " ".join(f'--{key.replace("_", "-")} "{value}"' for key, value in stated.items())
    keys = ", ".join(f'{key} = "{value}"' for key, value in stated.items())
    return f"{flags} (in a plan: layout = {{ {keys} }})"
