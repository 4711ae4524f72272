"""Show what is understood of an instrument file: traces, units, range and warnings.

examples:
  nearfield inspect loop.s1p
  nearfield inspect loop.s1p --csv > loop.csv
  nearfield inspect trace.csv --frequency-unit MHz --unit dBuV --plot trace.png
  nearfield inspect export.txt --columns "frequency [Hz], S21 [dB], S21 [deg]"
  nearfield inspect scan-folder --position-unit mm --plot map.svg --at "100 MHz"
  nearfield inspect low.csv high.csv --heights "5 mm, 10 mm" --plot map.png --layer "10 mm"
"""

import argparse
import os
import sys
from pathlib import Path

from ..errors import UsageError

_LAYOUT = {
    "columns": ("LIST", 'a heading for each column, such as "frequency [MHz], S21 [dB], skip"'),
    "frequency_unit": ("UNIT", "Hz, kHz, MHz or GHz"),
    "unit": ("UNIT", "of the values, such as dB, dBm, dBuV, V or ratio"),
    "position_unit": ("UNIT", "of a scan's positions, such as mm"),
    "frequency": ("VALUE", 'of a scan at one frequency, such as "100 MHz"'),
    "reference_impedance": ("VALUE", 'of network data in a table, such as "50 ohm"'),
    "decimal": ("MARK", 'the decimal mark, "." or ","'),
    "encoding": ("CODEC", "the code page, such as cp1251"),
    "sheet": ("NAME", "the sheet of a workbook, the file in an archive, or a solver's request"),
    "heights": ("LIST", 'the z of each file of a scan, such as "5 mm, 10 mm"'),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "file", metavar="FILE", type=Path, nargs="+", help="a file, or a scan's folder or files"
    )
    parser.add_argument("--csv", action="store_true", help="print every point as CSV")
    parser.add_argument("--plot", metavar="IMAGE", type=Path, help="draw it to a .png or .svg file")
    parser.add_argument("--trace", metavar="NAME", help="the one trace or component to draw")
    parser.add_argument("--at", metavar="FREQUENCY", help="where to map a scan (default: its peak)")
    parser.add_argument("--layer", metavar="Z", help="the layer to map (default: its peak's)")
    parser.add_argument("--force", action="store_true", help="replace an existing image")
    stated = parser.add_argument_group("what the file does not state")
    for key, (metavar, text) in _LAYOUT.items():
        stated.add_argument(f"--{key.replace('_', '-')}", metavar=metavar, help=text)


def run(arguments: argparse.Namespace) -> int:
    """Read the file and show it."""
    from nearfield.instruments import ReadError, read

    from . import _inspection

    image: Path | None = arguments.plot
    if image is None and (arguments.trace or arguments.at):
        raise UsageError("--trace and --at choose what is drawn. Add --plot IMAGE.")
    if image is None and arguments.layer:
        raise UsageError("--layer chooses what is drawn. Add --plot IMAGE.")
    if image and image.suffix.lower() not in (".png", ".svg"):
        raise UsageError(f"--plot {image}: the format is not known. End the name in .png or .svg.")
    if image and image.exists() and not arguments.force:
        raise UsageError(f"--plot {image}: the file exists. Choose another name, or add --force.")

    stated = {key: getattr(arguments, key) for key in _LAYOUT}
    try:
        reading = read(arguments.file, **stated)
        plot = (
            _inspection.plot(reading, arguments.trace, arguments.at, arguments.layer)
            if image
            else None
        )
    except ReadError as error:
        raise UsageError(str(error)) from None

    if image and plot:
        from nearfield_reports.drawing import draw

        try:
            _write_whole(image, draw(plot, image.suffix.lower()[1:]))
        except OSError as error:
            raise UsageError(f"--plot {image}: {error.strerror}. Choose another place.") from None
    if arguments.csv:
        notes = ["The file declares its data SIMULATED."] * reading.simulated
        for warning in [*notes, *reading.warnings]:
            print(f"warning: {warning}", file=sys.stderr)
        sys.stdout.writelines(_inspection.csv_text(reading))
    else:
        print(reading)
    return 0


def _write_whole(image: Path, data: bytes) -> None:
    """A full disk or an interruption leaves the old image, or none."""
    from nearfield_reports.folder import rename

    target = Path(os.path.realpath(image))  # a link stays a link
    draft = target.with_name(f".nearfield-{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
        rename(draft, target)
    finally:
        draft.unlink(missing_ok=True)
