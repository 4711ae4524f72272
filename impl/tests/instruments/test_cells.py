"""Line breaks in cells, dates, cells without a value, and numbers that read two ways."""

import re

import pytest
from nearfield import instruments
from nearfield.instruments import ReadError

NOTES = "f (MHz),L (dBm),Note\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "a.csv").write_bytes(text.encode())
        return instruments.read(tmp_path / "a.csv", **stated)

    return read


def points(sweep):
    trace = sweep.trace("L")
    return list(zip((trace.frequency / 1e6).tolist(), trace.values.tolist(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        NOTES + '1,-3,"one\ntwo"\n2,-4,ok\n3,-5,ok\n',
        NOTES + '1,-3,ok\n2,-4,ok\n3,-5,"one\r\n\r\n# two, ""three""\r\n"',
        NOTES + '1,-3,"at\n7,8"\n2,-4,"a,"\n3,-5,"b"\n',
        'Note,f (MHz),More,L (dBm)\n"a\nb",1,"c\nd",-3\n,2,,-4\n"e\n5",3,,-5\n',
        '"f\n(MHz)";"L\n(dBm)"\n1;-3\n2;-4\n3;-5\n',
        '"A title\nof two lines"\nf[MHz] L[dBm] Note\n1 -3 "a\nin 2 or 3"\n2 -4 b\n3 -5 c\n',
        # Stray quotes
        NOTES + '1,-3,5"\n2,-4,ok\n3,-5,6"\n',
        NOTES + '1,-3,"open\n2,-4,ok\n3,-5,ok\n',
        NOTES + '1,-3,"open\n2,-4,ok\n3,-5,6"\n',
        NOTES + '1,-3,probe\n2,-4,"\n3,-5,"\n',
        'Probe,f (MHz),L (dBm),Gap\n5",1,-3,2"\n5",2,-4,2"\n5",3,-5,2"\n',
    ],
)
def test_quotes_neither_add_nor_swallow_rows(read, text):
    assert points(read(text)) == [(1, -3), (2, -4), (3, -5)]


def test_quotes_that_may_be_stray_or_not_are_warned_of(read):
    (warning,) = read(NOTES + '1,-3,"open\n2,-4,gap 6"\n3,-5,"\n4,-6,"\n').warnings
    assert "lines 2 and 3 were taken as stray" in warning


def test_lines_keep_their_numbers_after_a_line_break(read):
    with pytest.raises(ReadError, match="line 7: -3 is a negative"):
        read(NOTES + '1,-3,"a\nb\nc"\n2,-4,"d\ne"\n-3,-5,f\n')


def test_rows_within_quotes_are_asked_about(read):
    text = NOTES + '1,-3,"see\n2,-4,too"\n3,-5,ok\n'
    with pytest.raises(ReadError, match=r"line 2: .*closes only on line 3"):
        read(text)
    assert points(read(text.replace('"', ""))) == [(1, -3), (2, -4), (3, -5)]
    assert points(read(text.replace("see\n", "see "))) == [(1, -3), (3, -5)]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "date",
    [
        *("2026/03/04", "04.03.2026", "4.3.26", "3/4/2026", "2026.03.04", "12:00:01", "04-Mar-26"),
        *("2026-03-04 12:00:01", "2026-03-04T12:00:01.250Z", "04.03.2026 12:00"),
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        "@\nf[MHz]|L[dBm]\n1|-3.5\n2|-4.5\n@\n",
        "Date|@\n@|@\nf[MHz]|L[dBm]\n@\n1|-3.5\n@\n2|-4.5\nSaved|@\n",
        "f[MHz]|L[dBm]\n1|-3.5\n2|-4.5\n@|23.5\n",
        "When|f[MHz]|L[dBm]\n@|1|-3.5\n@|2|-4.5\n",
        "f[MHz]|When|L[dBm]\n1|@|-3.5\n2|@|-4.5\n",
        "f[MHz]|L[dBm]|When\n1|-3.5|@\n2|-4.5|@\n",
    ],
)
def test_dates_are_no_numbers(read, text, date, separator):
    sweep = read(text.replace("@", date).replace("|", separator))
    assert (len(sweep.traces), points(sweep)) == (1, [(1, -3.5), (2, -4.5)])


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("date", ["4 Mar 2026 12:00", "Wed Mar  4 12:00:01 2026", "March 4, 2026"])
def test_dates_in_words_are_no_rows(read, date, separator):
    text = "@\nf[MHz]|L[dBm]\n1|-3\n2|-4\n@\n".replace("|", separator).replace("@", date)
    assert points(read(text)) == [(1, -3), (2, -4)]


def test_dates_may_lead_rows_without_headings(read):
    sweep = read("04.03.2026;1;-3\n04.03.2026;2;-4\n", frequency_unit="MHz", unit="dBm")
    assert sweep.trace().values.tolist() == [-3, -4]


def test_a_row_with_a_date_for_its_frequency_is_not_lost(read):
    with pytest.raises(ReadError, match="line 3"):
        read("f (MHz);L (dBm)\n1;-3\n01.05.2026;-4\n2;-5\n")


@pytest.mark.parametrize("separator", [",", ";", " "])
@pytest.mark.parametrize("cell", ["?", "inf", "-Infinity", "1.#INF", "\u221e"])
@pytest.mark.parametrize("row", [0, 1, 700])
def test_a_cell_without_a_value_is_text_in_its_column(read, cell, row, separator):
    rows = [f"{cell if n == row else 2}|{n}|-3\n" for n in range(1000)]
    text = "".join(["SWR|f[MHz]|L[dBm]\n", *rows]).replace("|", separator)
    sweep = read(text, columns="skip, f [MHz], L [dBm]")
    assert points(sweep) == [(n, -3) for n in range(1000)]


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("f (MHz);L (dBm)\n1,500;2\n", ","),
        ("f (MHz);L (dBm)\n1.500;2\n", "."),
        ("f (MHz)\tL (dBm)\n1,500\t2\n", ","),
        ('f (MHz),L (dBm)\n"1,500",2\n', ","),
        ("Gap 2,5 mm\nf (MHz)\tL (dBm)\n1.500\t2\n", "."),
        ("Gap 2.5 mm\nf (MHz);L (dBm)\n1,500;2\n", ","),
        ("Version;2,10\nPorts;1,2\n04.03.2026 12:00:01,5\nf (MHz);L (dBm)\n1,500;2\n", ","),
        ("Firmware: 2.10\nf (MHz);L (dBm)\n1.500;2\n", "."),
    ],
)
def test_a_number_that_reads_two_ways_is_refused_with_both(read, text, mark):
    with pytest.raises(ReadError, match=f"line {text.count(chr(10))}: ") as refusal:
        read(text)
    offered = dict(re.findall(r'Is it ([0-9.]+)\? [^?]*?--decimal "(.)"', str(refusal.value)))
    assert (set(offered), offered["1.5"]) == ({"1.5", "1500"}, mark)
    for value, decimal in offered.items():
        assert points(read(text, decimal=decimal)) == [(float(value), 2)]


@pytest.mark.parametrize(
    ("text", "frequency"),
    [
        *((f"f[MHz]{s}L[dBm]\n1.500{s}2\n", 1.5) for s in ",\t "),
        ("f (MHz);L (dBm)\n1,500;2,5\n", 1.5),
        ("f (MHz);L (dBm)\n1,500;0,125\n", 1.5),
        ("f (MHz);L (dBm)\n1.500;2.5\n", 1.5),
        ("f (MHz);L (dBm)\n1.500;2\n20000;3\n", 1.5),
        ("# RBW 2,5 kHz\nf (MHz);L (dBm)\n1,500;2\n", 1.5),
        ("Ref Level;-10,5\nf (MHz);L (dBm)\n1,500;2\n", 1.5),
        ("Step: 0.5 MHz\nf (MHz);L (dBm)\n1.500;2\n", 1.5),
        ("f (MHz);L (dBm)\n1.500;2,5\n", 1500),
        ('f (MHz),L (dBm)\n"1,500",2.5\n', 1500),
        ("Span: 1,000,000 Hz\nf (MHz)\tL (dBm)\n1,500\t2\n", 1500),
    ],
)
def test_the_rest_of_the_file_settles_the_mark(read, text, frequency):
    assert points(read(text))[0][0] == frequency


def test_one_row_anywhere_settles_the_mark_or_raises_the_doubt(read):
    rows = ["f (MHz);L (dBm)\n", *["1,500;2\n"] * 9000]
    rows[1500] = "1,500;2,5\n"
    assert set(points(read("".join(rows)))) == {(1.5, 2), (1.5, 2.5)}
    for doubtful in ("1,500", "1.500"):
        rows[1:] = ["1;2\n"] * 9000
        rows[1500] = f"{doubtful};2\n"
        with pytest.raises(ReadError, match=r"line 1501: .* 1\.5 or 1500"):
            read("".join(rows))


@pytest.mark.parametrize("head", ["Frequency: @\nx[mm];y[mm];Hx[A/m]", "x[mm];y[mm];Hx @ [A/m]"])
@pytest.mark.parametrize(
    ("frequency", "value", "hertz"),
    [
        ("2,500 MHz", "1.5", 2500e6),
        ("2.500 MHz", "1,5", 2500e6),
        ("2.500 MHz", "1.5", 2.5e6),
        ("2.500,5 MHz", "1,5", 2500.5e6),
        ("2.500 MHz", "1", None),
        ("2.500 GHz", "1,5", None),
    ],
)
def test_headings_and_settings_follow_the_rows(read, head, frequency, value, hertz):
    text = f"{head.replace('@', frequency)}\n0;0;{value}\n5;0;{value}\n"
    if hertz:
        assert read(text).frequencies.tolist() == [hertz]
    else:
        with pytest.raises(ReadError, match=r"2\.5 or 2500"):
            read(text)


def test_a_number_among_others_with_the_other_mark_can_be_mended_either_way(read):
    text = "f (MHz);L (dBm)\n1;2,5\n2;1.250\n"
    with pytest.raises(ReadError, match=r"""line 3: .*1\.25\? Write it with ','.*--decimal "," """):
        read(text)
    assert points(read(text.replace(".", ",")))[1] == (2, 1.25)
    assert read(text.replace("dBm", "V"), decimal=",").trace().values[1] == 1250


def test_gigahertz_are_never_taken_to_be_grouped(read):
    text = "Frequency: 2.450 GHz\nx[mm];y[mm];Hx[A/m]\n0;0;1,5\n"
    with pytest.raises(ReadError, match=r"line 1: .*Write it with ','.*Write it without the mark"):
        read(text, decimal=",")
    assert read(text.replace(".", ",")).frequencies == [2.45e9]
    assert read(text.replace(".", "")).frequencies == [2450e9]


def test_a_start_that_reads_two_ways_gives_no_unit(read):
    text = "Start: 1,500 MHz\nUnit: dBm\nDATA\n1500\t-3\n1600\t-4\n"
    with pytest.raises(ReadError, match="frequency unit"):
        read(text)
    assert read(text, decimal=".").trace().frequency.tolist() == [1500e6, 1600e6]


def test_a_count_of_points_may_be_grouped(read):
    rows = "".join(f"{n}\t-3.5\n" for n in range(1001))
    assert read(f"Points: 1,001\nf (MHz)\tL (dBm)\n{rows}").warnings == ()


def test_semicolons_and_an_ungrouped_number_settle_the_comma(read):
    assert read("f (Hz);L (dBm)\n1000000;-45,123\n").trace().values.tolist() == [-45.123]
