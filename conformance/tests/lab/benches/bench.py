"""A simulated bench as a laboratory would hand it in: a plan and its files."""

import json
from dataclasses import dataclass, field, replace

import numpy as np

NOTICE = "SIMULATED data, not a recording of an instrument"


@dataclass(frozen=True, kw_only=True)
class Bench:
    """`keys` are those of one `[[measurement]]`, with `uncertainty` and `correction` as lists.

    `truth` holds, by a result's name, the value that an errorless measurement of the true item
    would give: the deviation where the result has a nominal. It is one number, an array with one
    for each point, or a function of the result's axis values.
    """

    keys: dict
    files: dict
    truth: dict = field(default_factory=dict)

    def with_keys(self, **keys):
        """A key that is None is left out."""
        merged = {**self.keys, **keys}
        return replace(
            self, keys={key: value for key, value in merged.items() if value is not None}
        )

    def with_files(self, files):
        return replace(self, files={**self.files, **files})

    def write(self, folder):
        """Write the plan and its files, and return the plan's path."""
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in self.files.items():
            (folder / name).write_text(text, encoding="utf-8")
        lines = ["[certificate]", 'id = "bench"', "simulated = true", "[[measurement]]"]
        lines += [f"{key} = {_toml(value)}" for key, value in self.keys.items()]
        (folder / "plan.toml").write_text("\n".join([*lines, ""]), encoding="utf-8")
        return folder / "plan.toml"


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f'"{key}" = {_toml(item)}' for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def noise(random, standard, shape):
    """Complex normal noise with this standard deviation on each part."""
    return standard * (random.standard_normal(shape) + 1j * random.standard_normal(shape))


def touchstone(frequency, s, ohms=50):
    """`s` is [point] for one port, and else [point][row][column]."""
    matrices = np.asarray(s, dtype=complex)
    if matrices.ndim == 1:
        matrices = matrices[:, None, None]
    lines = [f"! {NOTICE}", f"# Hz S RI R {ohms}"]
    for hertz, matrix in zip(frequency, matrices, strict=True):
        rows = [matrix.T.ravel()] if len(matrix) == 2 else matrix
        texts = [" ".join(f"{z.real:.9e} {z.imag:.9e}" for z in row) for row in rows]
        lines.append(f"{hertz:.12g} " + "\n ".join(texts))
    return "\n".join([*lines, ""])


def two_port(frequency, through, s11=0.0, s22=0.0):
    """The Touchstone file of a reciprocal two-port."""
    s = np.empty((len(frequency), 2, 2), complex)
    s[:, 0, 0], s[:, 1, 1] = s11, s22
    s[:, 0, 1] = s[:, 1, 0] = through
    return touchstone(frequency, s)


def table(columns):
    """A CSV file of real columns. Each heading carries its unit, as in "frequency [Hz]"."""
    rows = np.column_stack([np.ravel(column) for column in columns.values()])
    lines = [f"# {NOTICE}", ",".join(columns)]
    lines += [",".join(f"{number:.10g}" for number in row) for row in rows]
    return "\n".join([*lines, ""])
