"""The saved sample of a certificate's record, and the documents that are set from it."""

import io
import json
import os
from pathlib import Path

import jsonschema
import pypdf
import pytest
from lxml import etree, html
from msgspec.structs import replace
from nearfield_reports.certificate import dcc, documents, figures, numbers, record, terminal
from nearfield_reports.certificate.fields import FIELDS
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


@pytest.fixture(scope="module")
def schema():
    folder = Path(os.environ.get("NEARFIELD_SCHEMAS", ""))
    if not (folder / "dcc_3_2_0.xsd").is_file():
        pytest.skip("the DCC was not validated: NEARFIELD_SCHEMAS names no folder with its schema")

    class Local(etree.Resolver):
        def resolve(self, url, _, context):
            if not url.startswith("http"):
                return None
            name = "dsi_2_1_0.xsd" if "SI_Format" in url else "ds_0_1.xsd"
            return self.resolve_filename(str(folder / name), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    return etree.XMLSchema(etree.parse(str(folder / "dcc_3_2_0.xsd"), parser))


@pytest.mark.parametrize(
    "certificate",
    [
        SAMPLE,
        COMPLETE,
        with_result(axis=record.Axis("Loop", labels=["a b", "c", "d", "e"]), nominal=[], lower=[]),
        with_result(verdict="no-statement", decisions=[], expanded=[], measured_expanded=[]),
        with_result(verdict=None, measured_unit="A m^2"),
        replace(SAMPLE, measurements=[replace(MEASUREMENT, results=[], verdict="no-statement")]),
    ],
    ids=["draft", "complete", "labels", "no budget", "reported", "no result"],
)
def test_the_dcc_is_valid(schema, certificate):
    xml = dcc.render(certificate)
    schema.assertValid(etree.fromstring(xml))
    assert not schema.validate(etree.fromstring(xml.replace(b"dcc:coreData", b"dcc:core")))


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
