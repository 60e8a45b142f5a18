"""One chapter: the sites that share an assessment, for noise or for vibration, and the means to write on them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from calc import ASSESSMENTS
from calc.assessments.base import Assessment
from calc.authoring import ReportSettings
from calc.quantities import METRICS
from calc.results import Row
from reports.material import Material
from reports.tree.blocks import Block, Paragraph, Section, text_area_mm
from reports.tree.inlines import Inline, Live, Prompt, Rich, rich, typeset
from reports.wording import Voice, fixed

PROMPT_OPENING = "【要記入："
CAPTION_ROOM_MM = 24
_UNBRACKETED = str.maketrans("（", "、", "）")
_KEY_SAFE = str.maketrans("{}/", "｛｝／")


def prompt(what: str) -> Prompt:
    """A passage that only the assessor can write."""
    return Prompt(f"{PROMPT_OPENING}{what}】")


def metric_name(metric: str) -> str:
    """As in 等価騒音レベル（LAeq）."""
    symbol = "L10" if metric == "Lv10" else metric
    return f"{METRICS[metric].label.ja.split('（')[0]}（{symbol}）"


@dataclass
class Writer:
    """Makes blocks whose keys begin with its own, and records the live values that it hands out."""

    material: Material
    settings: ReportSettings
    values: dict[str, Live]
    name: str

    @property
    def voice(self) -> Voice:
        return Voice(self.settings.style == "polite", self.settings.era == "japanese")

    def key(self, *parts: str) -> str:
        return "/".join([self.name, *(part.translate(_KEY_SAFE) for part in parts)])

    def live(self, parts: tuple[str, ...], label: str, text: str) -> Live:
        value = Live(self.key("value", *parts), label, text)
        self.values[value.key] = value
        return value

    def say(self, template: str, **values: Inline | Rich) -> Rich:
        return self.voice.say(template, **values)

    def quote(self, text: str) -> Rich:
        """A method's own sentence, in the report's style."""
        return rich(self.voice.citation(self.voice.styled(text)))

    def text(self, name: str | tuple[str, ...], *content: Inline | Rich) -> Paragraph:
        return Paragraph(self.key("text", *((name,) if isinstance(name, str) else name)), rich(*content))

    def section(
        self, name: str, title: str, *children: Block | Iterable[Block], verdict: str = ""
    ) -> Section:
        blocks = [
            block for child in children for block in (child if isinstance(child, Iterable) else [child])
        ]
        return Section(self.key(name), typeset(title), blocks, verdict)


@dataclass
class Chapter(Writer):
    assessment: str = ""
    vibration: bool = False
    title: str = ""
    sites: list[str] = field(default_factory=list)

    @property
    def method(self) -> Assessment:
        return ASSESSMENTS[self.assessment]

    @property
    def topic(self) -> str:
        return "振動" if self.vibration else "騒音"

    @property
    def decimals(self) -> int:
        chosen = self.settings.decimals
        return int(self.assessment == "store") if chosen is None else chosen

    @property
    def figure_box_mm(self) -> tuple[float, float]:
        width, height = text_area_mm(self.settings.figure_page)
        return width, min(height - CAPTION_ROOM_MM, width * 1.1)

    @property
    def has_twin(self) -> bool:
        """Whether its sites have both noise and vibration, and so share their material with another chapter."""
        summaries = [summary for summary in self.material.results.sites if summary.site in self.sites]
        return any(
            not self.covers(quantity.metric) for summary in summaries for quantity in summary.quantities
        )

    def has_noise(self, site: str) -> bool:
        quantities = self.material.summaries[site, self.material.main].quantities
        return any(not METRICS[quantity.metric].vibration for quantity in quantities)

    def covers(self, metric: str) -> bool:
        return METRICS[metric].vibration == self.vibration

    def rows(self, scenario: str = "") -> list[Row]:
        return [
            row
            for site in self.sites
            for row in self.material.rows(site, scenario)
            if self.covers(row.metric)
        ]

    def level(self, value: float | None, decimals: int | None = None) -> str:
        """Whole decibels are rounded as the comparison with a limit is."""
        decimals = self.decimals if decimals is None else decimals
        return fixed(value, decimals, "half-up" if decimals else self.material.project.rounding)

    def of_site(self, site: str, *more: str) -> str:
        """What a caption adds to tell the figures of a series apart."""
        parts = [part for part in (site if len(self.sites) > 1 else "", *more) if part]
        return f"（{'、'.join(parts)}）" if parts else ""


def by_metric(rows: Iterable[Row]) -> dict[str, list[Row]]:
    grouped: dict[str, list[Row]] = {}
    for row in rows:
        grouped.setdefault(row.metric, []).append(row)
    return grouped


def chapters(material: Material, settings: ReportSettings, values: dict[str, Live]) -> list[Chapter]:
    """In the order in which the project first has each assessment, noise before vibration."""
    sites: dict[tuple[str, bool], list[str]] = {}
    for summary in material.results.sites:
        if summary.scenario == material.main:
            for vibration in sorted({METRICS[quantity.metric].vibration for quantity in summary.quantities}):
                sites.setdefault((summary.assessment, vibration), []).append(summary.site)
    titles = {
        kind: f"{ASSESSMENTS[kind[0]].subject.ja}に係る{'振動' if kind[1] else '騒音'}" for kind in sites
    }
    uses = Counter(titles.values())
    return [
        Chapter(
            material, settings, values, assessment + ".vibration" * vibration, assessment, vibration,
            title + (f"（{ASSESSMENTS[assessment].label.ja.translate(_UNBRACKETED)}）" if uses[title] > 1 else ""), sites[assessment, vibration],
        )
        for (assessment, vibration), title in titles.items()
    ]  # fmt: skip
