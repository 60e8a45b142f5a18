import pytest

from reports.tree.blocks import Document, Figure, Section, Table
from reports.tree.inlines import Ref, plain
from reports.tree.numbering import MISSING, Numbering, numbered_notes
from reports.tree.tables import LONGEST_GROUP, body, fit, header


def blank(key, series=""):
    return Table(key, (key,), header(["a"]), [], series=series)


def spans(rows):
    return [[cell and (plain(cell.content), cell.rows, cell.columns) for cell in row] for row in rows]


def nested(depth):
    return Section(f"s{depth}", ("題",), [nested(depth + 1)] if depth < 4 else [blank("t")])


@pytest.mark.parametrize(
    ("style", "chapter", "headings", "label"),
    [
        ("hyphen", "11-2", ["2.1", "(1)", "1)", "①", "(a)"], "表 11-2-44"),
        ("dotted", "8.1.2", ["8.1.2.1", "(1)", "ア", "(ア)", "a."], "表 8.1.2-44"),
    ],
)
def test_numbering_styles(style, chapter, headings, label):
    numbering = Numbering(Document("", [nested(0)], chapter_number=chapter, style=style, first_table=44))
    assert list(numbering.headings.values()) == headings
    assert numbering.reference(Ref("t")) == label


def test_a_series_shares_a_number_and_the_appendix_counts_apart():
    figure = Figure("f", (), print, (1, 1))
    main = Section("m", (), [blank("a", "s"), figure, blank("b", "s"), blank("c")])
    numbering = Numbering(Document("", [main, Section("x", (), [blank("d")], kind="appendix")]))
    found = [numbering.reference(Ref(key)) for key in ("s", "b", "c", "f", "d", "gone")]
    assert found == ["表 1-1(1)～(2)", "表 1-1(2)", "表 1-2", "図 1-1", "表 資-1", MISSING]


def test_a_reference_covers_a_series_that_was_cut_in_two():
    numbering = Numbering(Document("", [Section("m", (), [blank("a", "s"), blank("own"), blank("b", "s")])]))
    assert numbering.reference(Ref("s")) == "表 1-1、表 1-3"


def test_headings_merge_across_and_down():
    assert spans(header(["地点", "地点", ("結果", "昼間"), ("結果", "夜間")])) == [
        [("地点", 2, 2), None, ("結果", 1, 2), None],
        [None, None, ("昼間", 1, 1), ("夜間", 1, 1)],
    ]


def test_levels_never_merge_and_a_limit_merges_only_within_its_place():
    groups = body([["①", "北", "60", "70"], ["①", "北", "60", "70"], ["①", "南", "60", "70"]], 2, [3])
    assert spans(groups[0]) == [
        [("①", 3, 1), ("北", 2, 1), ("60", 1, 1), ("70", 2, 1)],
        [None, None, ("60", 1, 1), None],
        [None, ("南", 1, 1), ("60", 1, 1), ("70", 1, 1)],
    ]


def test_a_group_too_long_for_a_page_is_cut_and_keeps_its_name():
    groups = body([["北", str(number)] for number in range(40)], 1)
    assert sum(map(len, groups)) == 40
    assert all(len(group) <= LONGEST_GROUP and plain(group[0][0].content) == "北" for group in groups)


@pytest.mark.parametrize(
    ("columns", "page", "room_mm"), [(5, "portrait", 166), (22, "landscape", 253), (60, "a3", 376)]
)
def test_a_table_takes_the_smallest_page_that_holds_it(columns, page, room_mm):
    layout = fit(Table("t", (), header([str(n) for n in range(columns)]), body([["100.0"] * columns])))
    assert layout.page == page
    assert sum(layout.widths_mm) <= room_mm + 1e-6


def test_sources_follow_the_numbered_notes():
    assert [plain(note) for note in numbered_notes([("出典：A",), ("B",), ("C",)])] == [
        "注1）B",
        "注2）C",
        "出典：A",
    ]
