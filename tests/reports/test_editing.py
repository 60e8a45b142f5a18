import base64
from io import BytesIO

import pytest
from PIL import Image

from calc.authoring import MAX_PICTURE_BYTES
from calc.errors import InputError
from reports.check import check
from reports.live_text import from_text, to_text
from reports.pictures import shrunk
from reports.tree.blocks import Paragraph
from tests.projects.documents import shop
from tests.reports.drafting import AVOIDANCE, RESULTS, finished, home, homes, keys, printed, report_on

OWN_TEXT = "{{LAeq}}は夜間で{{store/value/range/LAeq/night}}dB（{{store/table/results/LAeq}}）。"


def png(size=(60, 40), image=None):
    output = BytesIO()
    (image or Image.new("RGB", size, "blue")).save(output, "PNG")
    return output.getvalue()


def found(report, kind, stale=False):
    return [finding for finding in check(report, stale) if finding.kind == kind]


def test_every_drafted_paragraph_survives_the_editor_unchanged():
    edited = report_on(homes(10, 100)).edited
    targets = {*edited.entries, *(getattr(entry.block, "series", "") for entry in edited.entries.values())}
    paragraphs = [block for block, _ in edited.document.walk() if isinstance(block, Paragraph)]
    assert len(paragraphs) > 15
    for paragraph in paragraphs:
        read = from_text(to_text(paragraph.content), edited.document.values, targets)
        assert [part for part in read if not isinstance(part, str)] == [
            part for part in paragraph.content if not isinstance(part, str)
        ]


def test_numbers_and_references_in_edited_text_follow_a_new_run():
    edits = [{"key": RESULTS, "text": OWN_TEXT}]
    assert (
        printed(report_on(homes(100), edits=edits, hidden=["store/methods"]), RESULTS)
        == "LAeqは夜間で30.0dB（表 1-2）。"
    )
    later = report_on(
        homes(1000), edits=edits, hidden=["store/methods"], chapter_number="11-2", first_table=43
    )
    assert printed(later, RESULTS) == "LAeqは夜間で10.0dB（表 11-2-44）。"


def test_an_edit_is_flagged_when_its_verdict_changes_but_not_when_levels_only_move():
    verdict = report_on(homes(100)).edited.entries[RESULTS].verdict
    edits = [{"key": RESULTS, "text": "問題ない。", "verdict": verdict}]
    assert not found(report_on(homes(50), edits=edits), "verdict-changed")
    assert [finding.block for finding in found(report_on(homes(10), edits=edits), "verdict-changed")] == [
        RESULTS
    ]


def test_only_known_keys_are_replaced():
    text = "{{7*7}} {% now 'Y' %} {0} <b>$x$</b> =1+1"
    assert printed(report_on(shop(), edits=[{"key": RESULTS, "text": text}]), RESULTS) == text


def test_a_value_that_is_gone_and_a_hidden_table_are_broken_references():
    edits = [{"key": AVOIDANCE, "text": "{{store/value/level/base/店舗/住宅9/LAeq/day}}"}]
    report = report_on(homes(100), edits=edits, hidden=["store/table/results/LAeq"])
    assert {finding.block for finding in found(report, "broken-reference")} == {RESULTS, AVOIDANCE}


def test_text_with_no_place_is_listed_with_its_words():
    additions = [{"key": "own/1", "parent": "rail/prediction", "kind": "note", "text": "鉄道の注記"}]
    report = report_on(shop(), edits=[{"key": "rail/text/time", "text": "令和10年度"}], additions=additions)
    assert [str(finding.message).rpartition("：")[2] for finding in found(report, "orphan")] == [
        "鉄道の注記",
        "令和10年度",
    ]


def test_blocks_are_added_hidden_and_reordered():
    picture = base64.b64encode(png()).decode()
    additions = [
        {"key": "own/a", "kind": "section", "text": "事後調査"},
        {"key": "own/b", "parent": "own/a", "kind": "picture", "text": "現地の写真", "picture": picture},
        {"key": "own/c", "parent": "own/a", "kind": "paragraph", "text": "{{own/b}}のとおり。"},
    ]
    order = {"own/a": ["own/c", "own/b"], "store/chapter": ["store/evaluation", "store/prediction"]}
    report = report_on(shop(), additions=additions, order=order, hidden=["store/methods"])
    shown = keys(report)
    assert shown[shown.index("own/a") :][:4] == ["own/a", "own/c", "own/b", "report/references"]
    assert shown.index("store/evaluation") < shown.index("store/prediction") < shown.index("store/measures")
    assert "store/figure/procedure" not in shown
    assert printed(report, "own/c") == "図 1-1のとおり。"


def test_the_check_lists_what_is_unfinished_and_what_is_to_be_weighed():
    barrier = {"name": "塀", "top": [[5, -9, 1.2], [5, 9, 1.2]]}
    report = report_on(
        shop(barriers=[barrier], receivers=[home("𠮷田宅🏠", 6)]),
        edits=[{"key": RESULTS, "text": "48 dB である。"}],
    )
    kinds = {finding.kind: finding.blocking for finding in check(report, stale=True)}
    assert kinds == {
        "stale": True, "unwritten": True, "missing-glyph": True,
        "exceedance": False, "coefficient": False, "typed-number": False,
    }  # fmt: skip
    assert "採用した環境保全措置がありません" in str(found(report, "exceedance")[0].message)


def test_a_finished_report_has_no_findings():
    document = finished(homes(100))
    assert check(report_on(document, **document["report"])) == []


def test_a_large_picture_is_made_to_fit_the_project_file():
    noise = png(image=Image.effect_noise((1500, 1200), 90))
    assert len(noise) > MAX_PICTURE_BYTES >= len(shrunk(noise))


@pytest.mark.parametrize(
    "picture", ["not base64!", base64.b64encode(b"<svg/>").decode(), base64.b64encode(png()[:60]).decode()]
)
def test_a_bad_picture_is_refused_by_its_field(picture):
    addition = {
        "key": "own/a",
        "parent": "store/prediction",
        "kind": "picture",
        "text": "写真",
        "picture": picture,
    }
    with pytest.raises(InputError, match=r"additions\[0\].picture"):
        report_on(shop(), additions=[addition])
