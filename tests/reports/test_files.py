"""The PDF and the Word file, read back."""

import base64
import json
import re
import zipfile
from io import BytesIO

import docx
import pypdfium2
import pytest
from django.core.management import call_command
from lxml import etree

from calc.errors import InputError
from reports.tree.blocks import Document, Paragraph, Section, Table
from reports.tree.tables import body, header
from reports.writers import formulas
from reports.writers.pdf import OwnAssets, write_pdf
from tests.projects.documents import shop
from tests.reports.drafting import AVOIDANCE, finished, home, homes, report_on
from tests.reports.test_editing import png

MARKUP = '<img src="asset:x"> $a^2$ {{7*7}} & =1+1'
# 70 - 20 lg r for r = 10, 25 and 100 m.
LEVELS = {"東宅": "50.0", "<b>$西$宅": "42.0", "南宅": "30.0"}


@pytest.fixture(scope="module")
def report():
    receivers = [home(name, distance) for name, distance in zip(LEVELS, (10, 25, 100), strict=True)]
    document = shop(
        receivers=receivers, grids=[{"name": "平面", "bounds": [-20, -21, 110, 40], "spacing": 5}]
    )
    picture = {"key": "own/p", "parent": "store/results", "kind": "picture", "text": "写真"}
    return report_on(
        document,
        chapter_number="11-2",
        figure_page="landscape",
        edits=[{"key": AVOIDANCE, "text": MARKUP}],
        additions=[picture | {"picture": base64.b64encode(png()).decode()}],
    )


@pytest.fixture(scope="module")
def pdf(report):
    return pypdfium2.PdfDocument(report.write("pdf"))


@pytest.fixture(scope="module")
def word(report):
    return report.write("docx")


def pages_of(pdf):
    return [page.get_textpage().get_text_range() for page in pdf]


def test_the_pdf_has_the_runs_levels_and_users_text_as_text(pdf):
    text = "".join(pages_of(pdf))
    for name, level in LEVELS.items():
        assert re.search(rf"{re.escape(name)} 1\.0 {level} {level} 55以下 45以下", text)
    assert MARKUP in text


def test_the_pdf_is_a_numbered_draft_with_bookmarks_and_true_contents(pdf):
    pages = pages_of(pdf)
    assert all("（案）" in page for page in pages)
    assert all(f"11-2-{number}" in page.split() for number, page in enumerate(pages[2:], 1))
    marks = {mark.get_title(): mark.get_dest().get_index() for mark in pdf.get_toc()}
    assert re.search(rf"評価\s*\.+\s*{marks['(3)　評価'] - 1}\s", pages[1].replace(". ", "."))


def test_the_pdf_embeds_its_fonts_and_draws_its_figures_as_vectors(pdf):
    objects = [each for page in pdf for each in page.get_objects()]
    fonts = [each.get_font() for each in objects if isinstance(each, pypdfium2.PdfTextObj)]
    assert all(font.is_embedded for font in fonts)
    names = {font.get_base_name().partition("+")[2] or font.get_base_name() for font in fonts}
    assert {"Noto-Serif-JP", "Noto-Sans-JP"} <= names
    assert all(name.startswith(("Noto-Serif-JP", "Noto-Sans-JP", "STIX")) for name in names)
    assert sum(isinstance(each, pypdfium2.PdfImage) for each in objects) == 1
    assert {tuple(round(side) for side in page.get_size()) for page in pdf} == {(595, 842), (842, 595)}


def test_a_long_table_repeats_its_header_and_splits_no_group():
    rows = [[f"組{group}組", f"行{group}-{row}\n続き"] for group in range(5) for row in range(9)]
    filler = Paragraph("p", ("\n".join(["本文"] * 30),))
    long = Table("t", ("表題",), header(["見出し", "値"]), body(rows, 1))
    pages = pages_of(
        pypdfium2.PdfDocument(write_pdf(Document("題", [Section("s", ("節",), [filler, long])])))
    )
    with_rows = [page for page in pages if "続き" in page]
    assert len(with_rows) > 1
    assert all("見出し" in page for page in with_rows)
    assert [sum(f"行{group}-" in page for page in pages) for group in range(5)] == [1] * 5


def test_the_pdf_writer_fetches_only_its_own_assets(tmp_path):
    assets, secret = OwnAssets(), tmp_path / "secret.svg"
    secret.write_text("<svg/>")
    assert assets.fetch(assets.add(b"<svg/>")).read() == b"<svg/>"
    for url in (secret.as_uri(), "data:text/plain,x", "asset:unknown"):
        with pytest.raises(ValueError, match="own assets"):
            assets.fetch(url)


def test_word_has_the_runs_levels_in_native_tables(word):
    file = docx.Document(BytesIO(word))
    rows = [[cell.text for cell in row.cells] for table in file.tables for row in table.rows]
    for name, level in LEVELS.items():
        assert [name, "1.0", level, level, "55以下", "45以下"] in rows
    assert MARKUP in [paragraph.text for paragraph in file.paragraphs]
    assert "店舗の営業に係る騒音" in [each.text for each in file.paragraphs if each.style.name == "Heading 1"]
    assert file.styles["Heading 1"].element.xpath("w:rPr/w:rFonts/@w:eastAsia") == ["ＭＳ ゴシック"]


def test_word_has_equations_merged_cells_and_fields_that_resolve(word):
    xml = zipfile.ZipFile(BytesIO(word)).read("word/document.xml").decode()
    assert all(
        tag in xml
        for tag in ("<m:oMath", "<m:f>", "<w:vMerge", "<w:gridSpan", "<w:tblHeader", "SEQ 表", "TOC ")
    )
    targets = set(re.findall(r"REF (\w+)", xml))
    assert len(targets) > 10
    assert targets <= set(re.findall(r'bookmarkStart[^>]*w:name="(\w+)"', xml))
    assert xml.count('fldCharType="begin"') == xml.count('fldCharType="end"')


def test_a_root_is_complete_for_word_and_a_bare_sum_keeps_its_height():
    root = etree.fromstring(formulas.omml(r"\sqrt{x}"))[0]
    assert [etree.QName(child).localname for child in root] == ["radPr", "deg", "e"]
    height = etree.fromstring(formulas.svg(r"\left( \sum_{i} x_i \right)")).get("height")
    assert float(height.removesuffix("pt")) < 40
    assert "\u2003" in formulas.omml(r"y = 0 \qquad (x < 0)")
    assert formulas.as_html(r"\Delta L_{\mathrm{dif}}") == "Δ<i>L</i><sub>dif</sub>"


def test_the_command_honours_the_project_files_edits_without_a_database(tmp_path):
    source = tmp_path / "project.json"
    source.write_text(json.dumps(finished(homes(100))))
    call_command("report", source, "-o", tmp_path / "out.DOCX", "--final")
    file = docx.Document(tmp_path / "out.DOCX")
    assert "低減に努める。" in [paragraph.text for paragraph in file.paragraphs]
    assert file.sections[0].header.paragraphs[0].text == ""


@pytest.mark.parametrize(
    ("output", "more", "message"),
    [
        ("out.txt", [], "拡張子"),
        ("out.pdf", ["--final"], "未記入"),
        ("project.json/out.xlsx", [], "書き込めません"),
    ],
)
def test_the_command_refuses_with_the_cause(tmp_path, output, more, message):
    source = tmp_path / "project.json"
    source.write_text(json.dumps(shop()))
    with pytest.raises(InputError, match=message):
        call_command("report", source, "-o", tmp_path / output, *more)
    assert list(tmp_path.iterdir()) == [source]
