"""The saved sample of a certificate's record, and the documents that are set from it."""

import io
import json
import re
from pathlib import Path

import jsonschema
import pypdf
import pytest
from lxml import etree, html
from msgspec.structs import asdict, replace
from nearfield_reports.certificate import (
    country,
    dcc,
    documents,
    figures,
    numbers,
    record,
    terminal,
    wording,
)
from nearfield_reports.certificate.fields import FIELDS
from nearfield_reports.certificate.record import Finding
from nearfield_reports.drawing import draw

SAVED = (Path(__file__).parent / "samples" / "certificate-format-1.json").read_bytes()
SAMPLE = record.decode(SAVED)
(MEASUREMENT,) = SAMPLE.measurements
(RESULT,) = MEASUREMENT.results
MARKUP = '<b>&amp; #panic("x") $x$ *y* @z \\ ]]> </style>'
COMPLETE = replace(
    SAMPLE,
    fields={field.name: field.example for field in FIELDS} | {"id": MARKUP, "item": MARKUP},
    missing=[],
    simulated=False,
)
XML = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


def with_result(**changes):
    measurement = replace(MEASUREMENT, results=[replace(RESULT, **changes)])
    return replace(SAMPLE, measurements=[measurement])


def pages(data):
    return [
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(data)).pages
    ]


@pytest.fixture(scope="module")
def sample():
    return documents.render(SAMPLE)[0]


def test_the_saved_record_meets_the_schema():
    data = json.loads(SAVED)
    jsonschema.validate(data, record.schema())
    assert not jsonschema.Draft202012Validator(record.schema()).is_valid(data | {"verdict": "good"})
    assert terminal.summary(SAMPLE).endswith("2026-0042: CONDITIONAL PASS [SIMULATED] [DRAFT]")


def test_every_page_has_the_id_the_marks_and_its_number(sample):
    texts = pages(sample["certificate.pdf"])
    assert len(texts) > 1
    for number, text in enumerate(texts, 1):
        for part in ("2026-0042", "SIMULATED", "DRAFT", f"Page {number} of {len(texts)}"):
            assert part in text
    assert "CONDITIONAL PASS" in texts[0]
    assert "End of certificate" in texts[-1]
    assert all(source.sha256 in "".join(texts) for source in SAMPLE.inputs)


def test_the_pdf_is_archival_and_carries_the_xml(sample):
    reader = pypdf.PdfReader(io.BytesIO(sample["certificate.pdf"]))
    assert b"<pdfaid:part>3<" in reader.root_object["/Metadata"].get_data()
    assert reader.attachments["certificate.xml"] == [sample["certificate.xml"]]


def test_documents_repeat_byte_for_byte_and_bear_the_mark(sample):
    assert documents.render(SAMPLE) == (sample, [])
    assert all(record.GENERATOR.encode() in data[:4096] for data in sample.values())


def test_the_page_asks_for_nothing_and_leads_with_the_verdict(sample):
    page = html.fromstring(sample["certificate.html"])
    assert not page.xpath("//script")
    assert all(link.startswith("data:") for link in page.xpath("//@src | //@href"))
    verdict, first = (p.text_content() for p in page.xpath("//main/p")[:2])
    assert verdict.startswith("CONDITIONAL PASS")
    assert first.startswith("First to fix")


def test_a_users_text_stays_text():
    files, _ = documents.render(COMPLETE)
    printed = " ".join(pages(files["certificate.pdf"]))
    assert MARKUP in printed
    assert "DRAFT" not in printed
    page = html.fromstring(files["certificate.html"])
    assert not page.xpath("//b")
    assert etree.fromstring(files["certificate.xml"]).findtext(".//{*}uniqueIdentifier") == MARKUP
    for name, text in COMPLETE.fields.items():
        assert text in page.text_content(), name
        assert text in printed, name


def test_a_character_without_a_glyph_is_spelled_out():
    # Unicode keeps U+0378 unassigned, so that no font has it.
    files, warnings = documents.render(replace(SAMPLE, fields={"id": "\u0416 \u0378"}))
    assert "\u0416 [U+0378]" in pages(files["certificate.pdf"])[0]
    assert "U+0378" in warnings[0]


def test_the_dcc_holds_every_point(sample):
    root = etree.fromstring(sample["certificate.xml"])
    (measured,) = root.xpath("//*[@refType='basic_measuredValue']/si:*", namespaces=XML)
    values, unit = (element.text for element in measured[:2])
    assert list(map(float, values.split())) == pytest.approx(RESULT.measured, rel=1e-11)
    assert unit == r"\henry"
    assert root.findtext(".//{*}conformityXMLList").split() == ["conditionalPass"] * 4


def test_a_long_sweep_is_thinned_but_keeps_its_spike():
    count = 20_000
    value = [9.0 * (index == 12_345) for index in range(count)]
    axis = record.Axis("Frequency", "Hz", [1e6 + index for index in range(count)])
    columns = {"expanded": [1.0] * count, "lower": [-3.0] * count, "upper": [3.0] * count}
    (plot,) = figures.result_plots(replace(RESULT, axis=axis, value=value, **columns), 1)
    assert max(plot.series[0].y) == 9
    assert len(plot.series[0].y) < 1000
    assert {y for y in plot.series[2].y if y == y} == {-2, 2}


@pytest.mark.parametrize(
    ("value", "expanded", "unit", "text"),
    [
        (897.04e-9, 8.97e-9, "H", "(897.0 +- 9.0) nH"),
        (1.23456, 0.0996, "dB", "(1.23 +- 0.10) dB"),
        (-0.004, 1.04, "%", "(0.0 +- 1.0) %"),
        (12345.6, 234.0, "", "(12350 +- 230)"),
        (13.994e6, None, "Hz", "13.994 MHz"),
    ],
)
def test_uncertainty_has_two_figures_and_sets_the_values_last_digit(value, expanded, unit, text):
    assert numbers.with_uncertainty(value, expanded, unit) == text.replace("+-", "\u00b1")


def test_powers_of_units_are_raised_on_the_page_but_not_in_the_terminal():
    certificate = with_result(measured_unit="A m^2")
    files = documents.render(certificate)[0]
    for text in (files["certificate.html"].decode(), " ".join(pages(files["certificate.pdf"]))):
        assert "m\u00b2" in text
        assert "m^2" not in text
    assert "A m^2" in terminal.summary(certificate)


def test_the_guard_band_is_hatched_at_full_strength():
    # A translucent fill would fade the whole pattern, and the two bands would look alike.
    drawn = etree.fromstring(draw(figures.result_plots(RESULT, 1.0)[-1]))
    hatched = [style for style in drawn.xpath("//@style") if "fill: url(" in style]
    assert hatched
    assert not any("opacity" in style for style in hatched)


def test_the_summary_shows_a_finding_that_overrules_the_results(sample):
    doubted = replace(SAMPLE, measurements=[replace(MEASUREMENT, verdict="no-statement")])
    front = pages(documents.render(doubted)[0]["certificate.pdf"])[0]
    assert "as a whole see section 1 NO CONFORMITY STATEMENT" in front
    assert "as a whole" not in pages(sample["certificate.pdf"])[0]


def said(certificate):
    """The text of the PDF, the page, the XML and the terminal."""
    files, _ = documents.render(certificate)
    page = html.fromstring(files["certificate.html"]).text_content()
    xml = " ".join(etree.fromstring(files["certificate.xml"]).itertext())
    texts = [" ".join(pages(files["certificate.pdf"])), page, xml, terminal.summary(certificate)]
    return [" ".join(text.replace("+-", "\u00b1").split()) for text in texts]


def single(value, verdict, **changes):
    """A result at one point, which has no plot: a deviation in % with U = 1 %, against 3 %."""
    lists = {name: items[:1] for name, items in asdict(RESULT).items() if isinstance(items, list)}
    lists |= {"value": [value], "expanded": [1.0], "lower": [-3.0], "upper": [3.0]}
    axis = record.Axis("Frequency", "Hz", [7e6])
    stated = {"axis": axis, "deciding_point": 0, "decisions": [verdict], "verdict": verdict}
    return replace(RESULT, **lists | stated | changes)


def issued(*measurements):
    """Each measurement is its verdict, its results and its findings."""
    items = [
        replace(MEASUREMENT, verdict=verdict, results=results, findings=findings, plots=[])
        for verdict, results, findings in measurements
    ]
    fields = {field.name: f"{field.example} " * 9 for field in FIELDS}
    fields |= {"id": "7", "title": "Certificate"}
    verdict = record.worst(item.verdict for item in items)
    return replace(COMPLETE, fields=fields, measurements=items, verdict=verdict)


def warnings(count, start=0):
    filler = "The recording has a feature that the reader should know of. " * 3
    return [Finding("warning", f"{filler}W{number}W") for number in range(start, start + count)]


@pytest.mark.parametrize("count", [2, 10], ids=["usual type", "smaller type"])
def test_page_1_has_the_verdict_the_decisive_result_and_every_finding(count):
    shared, doubt = Finding("warning", "Shared by two."), Finding("doubt", "In doubt.")
    fault = Finding("fault", "It is off.")
    certificate = issued(
        ("pass", [single(0.5, "pass")], [*warnings(count), shared, Finding("note", "Aside.")]),
        ("no-statement", [single(0.1, "pass")], [doubt, *warnings(count, count), shared]),
        (
            "fail",
            [single(4.5, "fail"), single(-8.25, "fail")],
            [fault, *warnings(count, 2 * count)],
        ),
    )
    certificate = replace(certificate, findings=[Finding("warning", "Of the plan.")])
    files, _ = documents.render(certificate)
    first = pages(files["certificate.pdf"])[0]
    top = " ".join(html.fromstring(files["certificate.html"]).text_content().split())
    for text in (first, top.partition("Summary")[0]):
        assert "Decisive result (3.2): Inductance" in text
        assert "at 7 MHz, deviation (-8.2 \u00b1 1.0) % of nominal, allowed \u00b13 %" in text
        assert all(f"W{number}W" in text for number in range(3 * count))
        assert text.index("It is off.") < text.index("In doubt.") < text.index("W0W")
        assert "Warning in sections 1, 2. Shared by two." in text
        assert "Of the plan." in text
        assert "Aside." not in text
        assert "continue" not in text


def test_findings_that_page_1_cannot_hold_are_counted_and_run_on():
    certificate = issued(("fail", [single(9, "fail")], [*warnings(70), Finding("fault", "Off.")]))
    texts = pages(documents.render(certificate)[0]["certificate.pdf"])
    for part in ("FAIL", "Decisive result", "1 fault, 70 warnings", "Off.", "findings continue"):
        assert part in texts[0]
    assert "W69W" not in texts[0]
    before_the_rest = " ".join(texts).partition("Summary")[0]
    assert all(f"W{number}W" in before_the_rest for number in range(70))
    assert "findings continue" not in next(text for text in texts if "W69W" in text)


def test_a_fail_by_a_finding_does_not_blame_a_result():
    certificate = issued(("fail", [single(0.5, "pass")], [Finding("fault", "It is shorted.")]))
    printed, page, xml, _ = said(certificate)
    for text in (printed, page, xml):
        assert "The recordings show a fault" in text
        assert "is rejected" not in text
    assert "Least favourable result (1.1)" in printed
    assert "Decisive" not in printed


def test_an_opinion_is_marked_and_its_basis_is_said_once():
    findings = [
        Finding.of("fault", "It is 9 % high.", "Look for long leads."),
        Finding.of("warning", "", "A turn may be shorted."),
        Finding("warning", "A plain fact."),
    ]
    for text in said(issued(("fail", [single(9, "fail")], findings))):
        assert "It is 9 % high. Opinion: Look for long leads." in text
        for opinion in ("Look for long leads.", "A turn may be shorted."):
            assert text.count(opinion) == text.count(f"Opinion: {opinion}") > 0
        assert "Opinion: A plain" not in text
        assert text.count("7.8.7") == 1
    for text in said(issued(("pass", [single(0, "pass")], findings[2:]))):
        assert "Opinion" not in text


def sampled(enough_trials=False):
    """A leakage of 0.02 %, whose trials reach from 0 to 0.75 %."""
    check = record.MonteCarlo(4600, 0.01, 0.75, agrees=False, enough_trials=enough_trials)
    return single(
        0.02,
        "pass",
        nominal=[],
        lower=[],
        measured=[0.02],
        measured_unit="%",
        measured_expanded=[0.73],
        expanded=[0.73],
        coverage_factor=[1.825],
        measured_coverage_factor=[1.825],
        interval_low=[0.0],
        interval_high=[0.75],
        budget=replace(RESULT.budget, standard=0.22, expanded=0.44, monte_carlo=check),
    )


@pytest.mark.parametrize("enough_trials", [False, True])
def test_a_monte_carlo_interval_is_the_only_one_shown(enough_trials):
    certificate = issued(("pass", [sampled(enough_trials)], []))
    printed, page, xml, line = said(certificate)
    for text in (printed, page, line):
        assert "0.02 % (interval 0.00 to 0.75 %)" in text
        assert not re.search(r"0\.44|\u00b1 0\.73|too narrow|understates", text)
    for text in (printed, page, xml):
        assert "the decision rests on it" in text
        assert "in place of U stands" in text
    assert ("JCGM 101" in printed, "JCGM 101" in page) == (enough_trials, enough_trials)
    root = etree.fromstring(dcc.render(certificate))
    (interval,) = root.iter("{*}coverageIntervalXMLList")
    assert [float(element.text) for element in interval[:3]] == pytest.approx([0.4, 0, 0.75])
    assert root.find(".//{*}expandedUncXMLList") is None


def test_a_check_of_few_trials_does_not_cite_jcgm_101(sample):
    assert not RESULT.budget.monte_carlo.enough_trials
    assert b"Monte Carlo check" in sample["certificate.html"]
    assert b"JCGM 101" not in sample["certificate.html"]


def test_each_guard_band_is_as_wide_as_the_interval_on_its_side():
    ends = {"interval_low": [0.75] * 4, "interval_high": [2.5] * 4, "expanded": [1.5] * 4}
    result = replace(RESULT, value=[1.0] * 4, lower=[-3.0] * 4, upper=[3.0] * 4, **ends)
    plot = figures.result_plots(result, guard_factor=1)[-1]
    assert (set(plot.bands[0].low), set(plot.bands[0].high)) == ({0.75}, {2.5})
    assert {y for y in plot.series[2].y if y == y} == {-2.75, 1.5}


@pytest.mark.parametrize(
    ("stated", "unit", "upper", "text"),
    [
        (
            "at least 25 dB of rejection",
            "%",
            5.6234,
            "at least 25 dB of rejection (at most 5.62 %)",
        ),
        ("at most 0.5 mm", "m", 5e-4, "at most 0.5 mm"),
        ("at most 500 ppm", "%", 0.05, "at most 500 ppm (at most 0.05 %)"),
        ("at most 3 %", "%", 3, "at most 3 %"),
        ("at most 3 dBm", "dB", 1, "at most 3 dBm (at most 1 dB)"),
        ("", "m", 5e-4, "at most 500 \u00b5m"),
    ],
)
def test_a_limit_is_converted_only_where_the_reader_needs_it(stated, unit, upper, text):
    result = single(0, "pass", stated_limits=stated, unit=unit, lower=[], upper=[upper])
    assert wording.limits(result, 0) == text


def test_every_document_gives_the_limit_as_it_was_stated():
    result = single(1, "pass", stated_limits="at least 25 dB of rejection", upper=[5.6234])
    printed, page, xml, line = said(issued(("pass", [result], [])))
    assert all("at least 25 dB of rejection" in text for text in (printed, page, xml, line))
    assert not any("5.6234" in text for text in (printed, page, line))


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"country": "DE", "address": "Paris, France"}, "DE"),
        ({"country": "UK"}, "GB"),
        ({"country": "ZZ", "address": "Paris, France"}, None),
        ({"address": "Ring 1\n38116 Braunschweig\nGERMANY\n"}, "DE"),
        ({"address": "1 Main St, Boulder, CO, USA."}, "US"),
        ({"address": "Daejeon, South Korea"}, "KR"),
        ({"address": "1 Main St, Los Angeles, CA"}, None),
        ({"address": "1 Main St, Atlanta, Georgia"}, None),
        ({"address": "Santa Fe, New Mexico"}, None),
        ({"address": "France Street 1, Sometown"}, None),
        ({}, None),
    ],
)
def test_a_country_is_read_but_never_guessed(fields, code):
    assert country.country_code(fields) == code
