"""Every example drafts a whole, consistent report. Their maps are left out, to be quick."""

import re

import pytest
from django.conf import settings

import calc
from calc.authoring import ReportSettings
from reports.check import check
from reports.material import Material
from reports.report import Report
from reports.tree.blocks import Figure, Formula, Table, texts
from reports.tree.inlines import Ref, plain
from reports.writers import formulas
from tests.reports.drafting import TODAY


@pytest.fixture(
    scope="module", params=sorted(settings.EXAMPLES_DIR.glob("*.json")), ids=lambda path: path.stem
)
def material(request):
    project = calc.read_project(request.param)
    return Material(project, calc.predict(project, grids=False))


def blocks_of(material, **options):
    report = Report(material, ReportSettings(**options), TODAY)
    return report, [block for block, _ in report.edited.document.walk()]


def test_every_table_and_figure_is_referred_to_and_every_reference_resolves(material):
    report, blocks = blocks_of(material)
    assert len({block.key for block in blocks}) == len(blocks)
    referred = {
        each.key for block in blocks for text in texts(block) for each in text if isinstance(each, Ref)
    }
    assert [b.key for b in blocks if isinstance(b, Table | Figure) and not {b.key, b.series} & referred] == []
    assert {finding.kind for finding in check(report) if finding.blocking} <= {"unwritten"}


def test_every_formula_converts_for_word(material):
    equations = [
        latex for block in blocks_of(material)[1] if isinstance(block, Formula) for latex in block.equations
    ]
    assert equations
    assert [latex for latex in equations if "\\" in formulas.omml(latex)] == []


@pytest.mark.parametrize("style", ["plain", "polite"])
def test_the_methods_own_sentences_follow_the_style(material, style):
    # What the assessor wrote is left as it is.
    own = str([material.project.description, [site.description for site in material.project.sites]])
    own += str([each.model_dump() for each in (*material.project.measures, *material.project.scenarios)])
    written = (plain(text) for block in blocks_of(material, style=style)[1] for text in texts(block))
    sentences = [each for text in written for each in re.findall(r"[^。：\n]+。", text) if each not in own]
    polite = [each for each in sentences if re.search("(です|ます|でした|ました|ません)。$", each)]
    ending_in_a_verb = [each for each in sentences if re.search("[るたすいうむくだ]。$", each)]
    wrong = polite if style == "plain" else [each for each in ending_in_a_verb if each not in polite]
    assert wrong == []
