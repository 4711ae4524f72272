"""Encodings, compression and the limits."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import openpyxl
import pytest
from nearfield.instruments import ReadError, limits, read
from nearfield.instruments.layout import Layout
from nearfield.instruments.reading import read_sweep, read_text

TEXT = "f (MHz),L (dB\xb5V)\n1,40\n2,41\n"


def zipped(data, names=("a.csv",)):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return buffer.getvalue()


PACKERS = [bytes, gzip.compress, bz2.compress, lzma.compress, zipped]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_text_is_the_same_however_it_was_saved(path, codec, end):
    path.write_bytes(TEXT.replace("\n", end).encode(codec))
    assert read_text(path) == TEXT


def test_an_assumed_code_page_is_warned_of_and_can_be_stated(path):
    title = "\u0420\u0430\u043c\u043a\u0430"
    path.write_bytes(f"{title}\n{TEXT}".encode("cp1251"))
    assert "read as cp1252" in read(path).warnings[0]
    sweep = read(path, encoding="cp1251")
    assert (sweep.comments[0], sweep.warnings) == (title, ())


@pytest.mark.parametrize("pack", PACKERS)
def test_compressed_files(path, pack):
    path.write_bytes(pack(TEXT.encode()))
    assert read_sweep(path).trace().values.tolist() == [40, 41]


@pytest.mark.parametrize("pack", PACKERS[1:])
def test_a_cut_archive_is_refused(path, pack):
    path.write_bytes(pack(TEXT.encode())[:-9])
    with pytest.raises(ReadError, match="cannot be read"):
        read(path)


def test_one_file_of_several_must_be_named(path):
    path.write_bytes(zipped(TEXT, ["a.csv", "b.csv"]))
    with pytest.raises(ReadError, match="--sheet"):
        read(path)
    assert read_sweep(path, Layout(sheet="b.csv")).trace().unit == "dBuV"


def test_namesakes_in_an_archive_are_told_apart_by_their_folders(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("run1/a.csv", TEXT)
        archive.writestr("run2/a.csv", TEXT.replace("40", "50"))
    with pytest.raises(ReadError, match=r'--sheet "run1/a.csv"'):
        read_sweep(path, Layout(sheet="a.csv"))
    assert read_sweep(path, Layout(sheet="run2/a.csv")).trace().values[0] == 50


def test_a_link_in_an_archive_is_not_followed(path):
    with tarfile.open(path, "w") as archive:
        link = tarfile.TarInfo("x1_y1.csv")
        link.type, link.linkname = tarfile.SYMTYPE, "elsewhere.csv"
        archive.addfile(link)
    with pytest.raises(ReadError, match="is a link"):
        read(path)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "no such file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "an image"),
        (b"\xd0\xcf\x11\xe0\0", "Save it as xlsx"),
        (TEXT.encode("utf-16")[:-1], "not valid utf-16"),
        (zipped("junk", ["[Content_Types].xml"]), "not a readable xlsx"),
    ],
)
def test_what_is_no_table_is_named(path, data, message):
    if data:
        path.write_bytes(data)
    with pytest.raises(ReadError, match=message):
        read(path)


@pytest.mark.parametrize("pack", PACKERS)
def test_the_limit_on_bytes_holds_after_unpacking(path, pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    path.write_bytes(pack(TEXT.encode().ljust(5000)))
    assert read_sweep(path).trace().unit == "dBuV"
    path.write_bytes(pack(TEXT.encode().ljust(5001)))
    with pytest.raises(ReadError, match="too large"):
        read(path)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("f [Hz],A [dB],B [dB],C [dB],D [dB]\n", "{},1,2,3,4\n"),
        ("# Hz S RI\n", "{}" + " 0" * 8 + "\n"),
    ],
)
def test_the_limit_on_points_counts_every_trace(path, head, row, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POINTS", 400)
    path.write_bytes((head + "".join(map(row.format, range(100)))).encode())
    assert len(read_sweep(path).traces) == 4
    path.write_bytes((head + "".join(map(row.format, range(101)))).encode())
    with pytest.raises(ReadError, match="limit of 400 points"):
        read(path)


def test_a_large_workbook_is_refused_before_it_is_parsed(path, monkeypatch):
    book = openpyxl.Workbook()
    for _ in range(100):
        book.active.append(list(range(20)))
    book.save(path)
    monkeypatch.setattr(limits, "MAX_POINTS", 400)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(ReadError, match="limit of 400 points"):
        read(path)


def test_an_endless_line_is_refused_before_its_end(path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    path.write_bytes(gzip.compress(b"1" * 2000))
    with pytest.raises(ReadError, match="a line is longer"):
        read(path)
