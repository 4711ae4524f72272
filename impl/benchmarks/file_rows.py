"""The readers and `certify`, on simulated files. Each runs in a process of its own."""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from nearfield import loop
from processes import NEARFIELD, run_watched
from results import BenchmarkError, Result, Row, megabytes
from timing import race

_BLOCK = 1000
# Prints the reader's time and the number of points, then stays long enough to be seen at its peak.
_READ = """
import sys, time
from nearfield import instruments
from pathlib import Path
start = time.process_time()
try:
    found = instruments.read(Path(sys.argv[1]))
    parts = found.traces if isinstance(found, instruments.Sweep) else found.components
    points = sum(part.values.size for part in parts)
except instruments.ReadError as error:
    print(error)
    points = 0
print(time.process_time() - start, points)
time.sleep(0.15)
"""
_PLAN = """
[certificate]
id = "benchmark"
laboratory = "Simulated bench"
item = "160 mm loop"

[[measurement]]
procedure = "loop-inductance"
recording = "loop.s1p"
loop_radius = "160 mm"
wire_radius = "2 mm"
band = ["1 MHz", "10 MHz"]
tolerance = "3 %"
decision_rule = "non-binary"

[[measurement.uncertainty]]
source = "network analyser"
distribution = "normal"
standard = "0.5 %"
"""


def write_text(heading: str, row: str, path: Path, blocks: int, end: str = "\n") -> None:
    """Blocks of rows. In `row`, @ counts the blocks and {0} the rows within one."""
    values = np.random.default_rng(0).uniform(-0.7, 0.7, (_BLOCK, 2))
    block = "".join(row.format(i, *pair) + "\n" for i, pair in enumerate(values))
    with path.open("w", encoding="ascii", newline=end) as file:
        file.write(heading + "\n")
        for number in range(1, blocks + 1):
            file.write(block.replace("@", str(number)))


def _write_wide(path: Path, blocks: int) -> None:
    """A scan of ten points, with a column for each frequency."""
    columns = blocks * _BLOCK // 10
    headings = "".join(f",Hx {hertz + 1} Hz [A/m]" for hertz in range(columns))
    rows = "".join(f"{x},0{',0.25' * columns}\n" for x in range(10))
    path.write_text(f"# SIMULATED\nx [mm],y [mm]{headings}\n{rows}", encoding="ascii")


def _write_workbook(path: Path, blocks: int) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet("SIMULATED")
    sheet.append(["Frequency (Hz)", "Level (dBm)"])
    for number, level in enumerate(np.random.default_rng(0).uniform(-90, 0, blocks * _BLOCK), 1):
        sheet.append([number, round(level, 3)])
    book.save(path)


_table = partial(write_text, "# SIMULATED\nFrequency (Hz),Level (dBm)", "@{0:03},{1:.4f}")
_touchstone = partial(write_text, "! SIMULATED\n# Hz S RI R 50", "@{0:03} {1:.7f} {2:.7f}")
_units = partial(write_text, "# SIMULATED\nFrequency,Level", "@{0:03} Hz,{1:.4f} dBm")
_notes = partial(write_text, "# SIMULATED\nf (Hz),Level (dBm),Note", "@{0:03},{1:.4f},row @-{0}")
_small = partial(write_text, "# SIMULATED", "f (Hz),Level (dBm)\n@{0:03},{1:.4f}")
_scan = partial(
    write_text,
    "# SIMULATED\nFrequency: 100 MHz\nx [mm],y [mm],Hx real [A/m],Hx imag [A/m]",
    "@,{0},{1:.5f},{2:.5f}",
)


def read_file(
    form: str, name: str, write: Callable[[Path, int], None], usual_points: int, scale: float
) -> Result:
    """Only a file beyond the readers' limit of ten million points may be refused."""
    blocks = max(1, round(usual_points * scale / _BLOCK))
    points = blocks * _BLOCK
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, name), blocks)
        size = Path(folder, name).stat().st_size
        output, memory = run_watched([sys.executable, "-c", _READ, name], folder)
    seconds, found = output.split()[-2:]
    refused = points > 10**7
    if int(found) != (0 if refused else points):
        raise BenchmarkError(f"{found} of the {points} points of {name} were read: {output}")
    work = f"{'Refusing' if refused else 'Reading'} {form} of {points:,} points, {megabytes(size)}"
    return Result(work, float(seconds), memory)


def certify(scale: float) -> Result:
    """The whole command, with every document, on a sweep of which every point is decided."""
    frequency = np.linspace(1e6, 10e6, max(10, round(16_000 * scale)) + 1)
    impedance = 1 / loop.admittance(frequency, 0.16, 0.002, 20)
    s11 = (impedance - 50) / (impedance + 50)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plan.toml").write_text(_PLAN, encoding="ascii")
        np.savetxt(
            Path(folder, "loop.s1p"),
            np.column_stack([frequency, s11.real, s11.imag]),
            fmt="%.10g",
            header="! SIMULATED\n# Hz S RI R 50",
            comments="",
            encoding="ascii",
        )

        def command(stretch: float) -> int | None:
            options = ["plan.toml", "--out", f"certificate-{stretch}"]
            return run_watched([*NEARFIELD, "certify", *options], folder)[1]

        (timed,) = race({"certify": command}, least_rounds=2 if scale <= 1 else 1).values()
    return Result(f"`nearfield certify` on {len(frequency):,} points", timed.seconds, timed.answer)


ROWS = (
    Row("table", partial(read_file, "a table", "sweep.csv", _table, 1_000_000)),
    Row("refusal", partial(read_file, "a table", "sweep.csv", _table, 10_400_000), grows=False),
    Row("touchstone", partial(read_file, "Touchstone", "sweep.s1p", _touchstone, 50_000)),
    Row("scan-file", partial(read_file, "a complex scan", "scan.csv", _scan, 100_000)),
    Row("units", partial(read_file, "a table with units in its cells,", "a.csv", _units, 100_000)),
    Row("notes", partial(read_file, "a table with a column of text,", "a.csv", _notes, 100_000)),
    Row("blocks", partial(read_file, "one-row tables", "a.csv", _small, 2_000)),
    Row("wide", partial(read_file, "ten wide rows", "a.csv", _write_wide, 50_000)),
    Row("workbook", partial(read_file, "a workbook", "sweep.xlsx", _write_workbook, 5_000)),
    Row("certify", certify),
)
