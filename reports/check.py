"""The check before submission."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from calc.text import Text
from reports.chapters.chapter import PROMPT_OPENING, chapters
from reports.chapters.evaluation import dwellings_over, tables_over
from reports.chapters.outcome import applies_at, outcome
from reports.chapters.verdicts import count_points, exceeded
from reports.editing import Entry, wording_of
from reports.fonts import missing_glyphs
from reports.live_text import BROKEN_OPENING
from reports.report import Report
from reports.tree.blocks import Section, texts
from reports.tree.inlines import Prompt, Ref, plain
from reports.tree.numbering import Numbering

KINDS = {
    "stale": Text("結果が古い", "Stale results"),
    "unwritten": Text("未記入", "Unwritten"),
    "broken-reference": Text("参照先なし", "Broken reference"),
    "verdict-changed": Text("判定が変化", "Verdict changed"),
    "missing-glyph": Text("印字できない文字", "Missing glyph"),
    "exceedance": Text("基準超過", "Exceedance"),
    "no-limit": Text("基準なし", "No limit"),
    "out-of-range": Text("適用範囲外", "Out of range"),
    "coefficient": Text("係数", "Coefficient"),
    "filled-gap": Text("条件の補完", "Filled gap"),
    "orphan": Text("載らない文章", "Text with no place"),
    "typed-number": Text("手入力の数値", "Typed number"),
    "warning": Text("計算の警告", "Warning from the run"),
}
# A report with one of these would be wrong or unfinished. The others are the assessor's to weigh.
BLOCKING = ("stale", "unwritten", "broken-reference", "verdict-changed", "missing-glyph")
_TYPED_LEVEL = re.compile(r"\d[\d.]*\s*(?:dB|ｄＢ|デシベル)")


@dataclass(frozen=True)
class Finding:
    """`block` is the key of the block that it is about, if there is one."""

    kind: str
    message: Text
    place: str = ""
    block: str = ""

    @property
    def label(self) -> Text:
        return KINDS[self.kind]

    @property
    def blocking(self) -> bool:
        return self.kind in BLOCKING

    def __str__(self) -> str:
        return f"[{self.label}] " + (f"{self.place}: " if self.place else "") + str(self.message)


def check(report: Report, stale: bool = False) -> list[Finding]:
    findings = [*_text(report), *_verdicts(report), *_inputs(report)]
    if stale:
        message = Text(
            "この計算の後に予測条件が変更されています。予測をやり直してください。",
            "The inputs have changed since this run. Run it again.",
        )
        findings.append(Finding("stale", message))
    return sorted(dict.fromkeys(findings), key=lambda finding: list(KINDS).index(finding.kind))


def place_of(entry: Entry, entries: dict[str, Entry]) -> str:
    """The titles of its chapter and of its own section."""
    titles = []
    current: Entry | None = entry
    while current:
        titles += [plain(current.block.title)] if isinstance(current.block, Section) else []
        current = entries.get(current.parent)
    return " / ".join(dict.fromkeys([*titles[-1:], *titles[:1]]))


def _text(report: Report) -> Iterator[Finding]:
    edited = report.edited
    targets = Numbering(edited.document).targets
    cover = edited.document.cover
    if missing := missing_glyphs(
        edited.document.title + "".join([cover.subtitle, *cover.lines] if cover else [])
    ):
        yield Finding("missing-glyph", _unprintable(missing))
    for block, _ in edited.document.walk():
        entry = edited.entries[block.key]
        inlines = [inline for content in texts(block) for inline in content]
        problems = [_gap(inline) for inline in inlines if isinstance(inline, Prompt)]
        if any(isinstance(inline, Ref) and inline.key not in targets for inline in inlines):
            problems.append(
                (
                    "broken-reference",
                    Text("載せていない図表や項を参照しています。", "It refers to something that is hidden."),
                )
            )
        if missing := missing_glyphs(plain(tuple(inlines))):
            problems.append(("missing-glyph", _unprintable(missing)))
        if entry.verdict_changed:
            message = Text("この文章を書いた後に、基準との比較の結果が変わりました。読み直して保存してください。",
                           "A verdict has changed since this was written. Read it again and save it.")  # fmt: skip
            problems.append(("verdict-changed", message))
        typed = [
            found
            for part in wording_of(block)
            if isinstance(part, str)
            for found in _TYPED_LEVEL.findall(part)
        ]
        if entry.text is not None and typed:
            message = Text(
                "{n} は直接入力された値で、再計算しても変わりません。",
                "{n} was typed, and will not follow a new run.",
            )
            problems.append(("typed-number", message.format(n="、".join(typed))))
        yield from (
            Finding(kind, message, place_of(entry, edited.entries), block.key) for kind, message in problems
        )
    for key, text in edited.orphans.items():
        message = Text(
            "この計算には該当する箇所がないため、次の文章は載りません：{text}",
            "This run has no place for the text: {text}",
        )
        yield Finding("orphan", message.format(text=text), block=key)


def _gap(inline: Prompt) -> tuple[str, Text]:
    if inline.text.startswith(BROKEN_OPENING):
        message = Text(
            "この計算にない値又は図表を参照しています：{key}",
            "This run has no such value, table or figure: {key}",
        )
        return "broken-reference", message.format(key=inline.text.removeprefix(BROKEN_OPENING)[:-1])
    return "unwritten", Text.of(inline.text.removeprefix(PROMPT_OPENING)[:-1])


def _unprintable(characters: set[str]) -> Text:
    shown = " ".join(f"{character} (U+{ord(character):04X})" for character in sorted(characters))
    return Text("PDF の書体にない文字です：{shown}", "The PDF's fonts lack: {shown}").format(shown=shown)


def _verdicts(report: Report) -> Iterator[Finding]:
    measures = [measure for measure in report.material.project.measures if measure.adopted]
    for chapter in chapters(report.material, report.settings, {}):
        final = outcome(chapter)
        for site in chapter.sites:
            rows, place = [row for row in final.rows if row.site == site], f"{chapter.title} / {site}"
            if over := count_points(exceeded(rows)):
                if site in final.uncombined:
                    message = Text("{n} 地点が基準を上回ります。採用した措置だけをすべて含むケースがないため、措置前の値で評価しています。",
                                   "{n} receivers exceed. No scenario has just the adopted measures, so they are judged without them.")  # fmt: skip
                elif any(applies_at(chapter, measure, site) for measure in measures):
                    message = Text(
                        "環境保全措置を採用していますが、{n} 地点が基準を上回ります。",
                        "{n} receivers exceed despite the adopted measures.",
                    )
                else:
                    message = Text(
                        "{n} 地点が基準を上回りますが、採用した環境保全措置がありません。",
                        "{n} receivers exceed, and no measure is adopted.",
                    )
                yield Finding("exceedance", message.format(n=over), place, chapter.key("measures"))
            if rows and all(row.limit is None for row in rows):
                message = Text(
                    "どの予測地点にも基準がありません。地域の類型や区域を確認してください。",
                    "No receiver has a limit. Check their area types and zones.",
                )
                yield Finding("no-limit", message, place, chapter.key("evaluation"))
        for table in tables_over(chapter, final):
            message = Text(
                "「{title}」に、基準を上回る値があります。", 'The table "{title}" has a level over its limit.'
            )
            yield Finding(
                "exceedance",
                message.format(title=table.title),
                f"{chapter.title} / {table.site}",
                chapter.key("measures"),
            )
        if over := dwellings_over(chapter, final):
            message = Text(
                "面的評価で {n:,} 戸が環境基準を上回ります。", "{n:,} counted dwellings exceed the standard."
            )
            yield Finding("exceedance", message.format(n=over), chapter.title, chapter.key("measures"))


def _inputs(report: Report) -> Iterator[Finding]:
    places: dict[tuple[str, Text], dict[str, None]] = {}
    for notice in report.material.results.warnings:
        kind: str = notice.code if notice.code in KINDS else "warning"
        where = notice.site if kind == "coefficient" else f"{notice.site} {notice.subject}".strip()
        places.setdefault((kind, notice.message), {})[where] = None
    for (kind, message), names in places.items():
        yield Finding(
            kind, message, "、".join(list(names)[:3]) + (f" +{len(names) - 3}" if len(names) > 3 else "")
        )
    for survey in report.material.project.surveys:
        yield from (Finding("filled-gap", Text.of(note), survey.name) for note in survey.log_notes)
