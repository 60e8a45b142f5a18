"""Where a project stands at each step of an assessment, and what is missing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal
from uuid import UUID

from django.urls import reverse

import calc
from calc.design.comparison import key_of
from calc.schema.project import BASE
from calc.text import Text
from eia.pages import menus, project_types
from eia.pages.navigation import Link
from eia.pages.results import finished_results
from eia.projects import outline, store
from eia.projects.models import Part, Project
from eia.runs.models import Run

Counts = Counter[tuple[UUID | None, str]]
State = Literal["ok", "drafting", "warning", "idle"]
STATES: dict[State, Text] = {
    "ok": Text("✓ 不足なし", "✓ Nothing missing"),
    "drafting": Text("作成中", "In progress"),
    "warning": Text("! 要対応", "! To do"),
    "idle": Text("未着手", "Not begun"),
}
STALE = Text(
    "計算の後に入力が変わりました。結果は入力より古いので、計算し直してください。",
    "The inputs changed after this run, so its results are out of date. Run it again.",
)


@dataclass(frozen=True)
class Step:
    title: Text
    url: str
    summary: Text
    begun: bool
    missing: list[Link] = field(default_factory=list)
    once_begun: State = "ok"

    @property
    def state(self) -> State:
        return "warning" if self.missing else self.once_begun if self.begun else "idle"

    @property
    def state_label(self) -> Text:
        return STATES[self.state]


def steps(project: Project, run: Run | None) -> list[Step]:
    """`run` is the latest that is done."""
    counts = menus.counts(project)
    results = finished_results(run) if run else None
    stale = bool(run and run.is_stale)
    return [
        _survey(project, counts),
        _conditions(project, counts),
        _prediction(project, run, results, stale),
        _mitigation(project, counts, results),
        _report(project, run, stale),
    ]


def _survey(project: Project, counts: Counts) -> Step:
    count = counts[None, "surveys"]
    summary = Text(f"調査地点 {count} 地点", f"Survey points: {count}")
    none = Text("現地調査の結果があれば登録します。予測は調査なしでも行えます。", "Add field measurements if you have any. A prediction needs none.")  # fmt: skip
    return Step(
        Text("調査", "Survey"),
        reverse("surveys:list", args=[project.id]),
        summary if count else none,
        count > 0,
    )


def site_gaps(project: Project, site: Part, counts: Counts) -> Iterator[Link]:
    def link(ja: str, en: str, key: str) -> Link:
        return Link(Text(ja, en), reverse("pages:list", args=[project.id, site.id, key]))

    def has(*keys: str) -> bool:
        return any(counts[site.id, key] for key in ("layouts", *keys))

    if (
        site.data["assessment"] in ("road", "road-l50", "construction-traffic")
        and not counts[None, "traffic_counts"]
    ):
        url = reverse("pages:list", args=[project.id, "traffic_counts"])
        yield Link(Text("交通量を登録してください。", "Enter the traffic."), url)
    if not has("sources") and "layouts" in menus.site_lists(site):
        yield link("予測断面か発生源を登録してください。", "Enter a cross-section, or sources.", "layouts")
        return  # A cross-section would bring its own receivers.
    if not has("sources"):
        yield link("発生源を登録してください。", "Enter the sources.", "sources")
    if not has("receivers", "grids", "section_grids", "dwelling_sections"):
        yield link("予測地点を登録してください。", "Enter the receivers.", "receivers")


def _conditions(project: Project, counts: Counts) -> Step:
    sites = list(store.parts(project, outline.SITES))
    url = reverse("pages:conditions", args=[project.id])
    missing = [
        Link(Text.of(f"{site.name}: ") + gap.label, gap.url)
        for site in sites
        for gap in site_gaps(project, site, counts)
    ]
    if not sites:
        missing.append(Link(Text("予測箇所を追加してください。", "Add a site."), url))
    summary = Text(f"予測箇所 {len(sites)} 箇所", f"Sites: {len(sites)}")
    return Step(Text("予測条件", "Conditions"), url, summary, bool(sites), missing)


def unused_proposals(project: Project) -> list[project_types.Proposal]:
    present = {site.data["assessment"] for site in store.parts(project, outline.SITES)}
    return [each for each in project_types.proposals(project.project_type) if each.assessment not in present]


def _prediction(project: Project, run: Run | None, results: calc.Results | None, stale: bool) -> Step:
    title, url = Text("予測", "Prediction"), reverse("pages:runs", args=[project.id])
    last = project.runs.first()
    missing = [Link(STALE, url)] if stale else []
    if last and last.error:
        failed = Text(f"計算 {last.number} は失敗しました。", f"Run {last.number} failed.")
        missing.append(Link(failed, reverse("pages:run", args=[last.id])))
    if run is None or results is None:
        return Step(
            title, url, Text("まだ計算結果がありません。", "There are no results yet."), False, missing
        )
    unjudged = sum(row.limit is None for row in results.results)
    summary = Text(
        "計算 {run}: 予測値 {levels} 件（うち基準値のないもの {unjudged} 件）、注意事項 {warnings} 件",
        "Run {run}: {levels} levels ({unjudged} with no limit), {warnings} warnings",
    ).format(run=run.number, levels=len(results.results), unjudged=unjudged, warnings=len(results.warnings))
    return Step(title, reverse("pages:run", args=[run.id]), summary, True, missing)


def _mitigation(project: Project, counts: Counts, results: calc.Results | None) -> Step:
    title, url = Text("環境保全措置", "Mitigation"), reverse("workbench:mitigation", args=[project.id])
    measures = counts[None, "measures"]
    if results is None:
        return Step(title, url, Text("予測の後に検討します。", "Comes after the prediction."), measures > 0)
    over = {
        (row.site, *key_of(row)) for row in results.results if row.complies is False and row.scenario == BASE
    }
    remaining = len(over - {(row.site, *key_of(row)) for row in results.results if row.complies})
    summary = Text(
        f"基本ケースの基準超過 {len(over)} 件、検討した措置 {measures} 件",
        f"Over the limit in the base case: {len(over)}. Measures considered: {measures}",
    )
    needed = Text(
        f"どのケースでも基準を満たさない予測値が {remaining} 件あります。措置を検討してください。",
        f"Levels that meet their limit in no scenario: {remaining}. Consider measures.",
    )
    return Step(title, url, summary, measures > 0, [Link(needed, url)] if remaining else [])


def _report(project: Project, run: Run | None, stale: bool) -> Step:
    title, url = Text("報告書", "Report"), reverse("reports:chapter", args=[project.id])
    if run is None:
        return Step(title, url, Text("計算すると、下書きができます。", "A run gives you a draft."), False)
    summary = Text(
        "下書きができています。文章と提出前の点検を確かめてください。",
        "A draft is ready. Read its text and the check before submission.",
    )
    old = Text("下書きは古い結果に基づいています。", "The draft rests on results that are out of date.")
    edited = "report" in project.parts.get(id=project.id).data
    return Step(title, url, summary, edited, [Link(old, url)] if stale else [], "drafting")
