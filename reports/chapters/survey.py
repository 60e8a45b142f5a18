"""調査: what was surveyed, how, where and when, and the results against the limits."""

from calc.quantities import METRICS
from calc.surveys.schema import CATEGORIES, Survey
from calc.surveys.tables import survey_tables
from calc.surveys.verdicts import Verdict, verdicts
from reports.chapters.chapter import Chapter, prompt
from reports.chapters.given import given_blocks
from reports.chapters.maps import figure, introduced
from reports.chapters.verdicts import MOST_NAMED, digest
from reports.figures.plan import Plan, Spot
from reports.figures.windows import around
from reports.tree.blocks import Block, Paragraph, Section
from reports.tree.inlines import Ref, Rich, rich, typeset
from reports.wording import fixed, joined, listed, span


def surveys_of(chapter: Chapter) -> list[Survey]:
    return [
        survey
        for survey in chapter.material.project.surveys
        if (survey.quantity == "vibration") == chapter.vibration
        and (not survey.sites or set(survey.sites) & set(chapter.sites))
    ]


def survey_section(chapter: Chapter, earlier: list[Chapter]) -> list[Section]:
    """A store's annex needs no survey. Points that an earlier chapter has reported are referred to."""
    surveys = surveys_of(chapter)
    if not surveys:
        missing = prompt(f"{chapter.topic}の現況調査の内容（調査地点を登録すると下書きされます）")
        return (
            []
            if chapter.assessment == "store"
            else [chapter.section("survey", "調査", chapter.text("survey", missing))]
        )
    if same := next((other for other in earlier if surveys_of(other) == surveys), None):
        sentence = chapter.say(
            "調査の手法及び結果は、{chapter}の{section}に示したとおりである。",
            chapter=Ref(same.key("chapter")),
            section=Ref(same.key("survey")),
        )
        return [chapter.section("survey", "調査", chapter.text("same-survey", sentence))]
    project = chapter.material.project.model_copy(update={"surveys": surveys})
    tables = survey_tables(project, surveys[0].quantity)
    found = [(survey, verdict) for survey in surveys for verdict in verdicts(project, survey)]

    def shown(*keys: str) -> list[Block]:
        return given_blocks(chapter, [table for table in tables if table.key in keys], 1)

    first = ("survey-points", "survey-periods", "survey-results")
    methods = [
        chapter.section("survey-items", "調査した情報", _items(chapter, surveys, found)),
        chapter.section("survey-method", "調査の方法", _method(chapter, surveys)),
        chapter.section("survey-points", "調査地点", shown(first[0]), _map(chapter, surveys)),
        chapter.section("survey-dates", "調査期間", _dates(chapter, surveys), shown(first[1])),
    ]
    results = shown(first[2])
    if found and isinstance(opening := results[0], Paragraph):
        results[0] = chapter.text(
            "survey-levels", opening.content, _levels(chapter, found), _verdict(chapter, found)
        )
    results += given_blocks(chapter, [table for table in tables if table.key not in first], 1)
    state = digest(
        [(survey.name, verdict.metric, verdict.period, verdict.complies) for survey, verdict in found]
    )
    outcome = results or [chapter.text("survey-levels", prompt("調査の結果（測定値が登録されていません）"))]
    return [
        chapter.section(
            "survey",
            "調査",
            chapter.section("survey-methods", "調査の手法", methods),
            chapter.section("survey-results", "調査の結果", outcome, verdict=state),
        )
    ]


def _metric(key: str) -> Rich:
    named = {"LA": "騒音レベル", "Lv": "振動レベル", "Lv10": "振動レベル（L10）"}
    label = (
        METRICS[key].label.ja.split("（")[0]
        if key in METRICS
        else "振動レベル"
        if key.startswith("Lv")
        else "騒音レベル"
    )
    return typeset(named.get(key, f"{label}（{key}）"))


def _kind(chapter: Chapter, survey: Survey) -> str:
    label = CATEGORIES[survey.category].ja
    return f"{label}の{chapter.topic}" if survey.category == "factory" else label + chapter.topic


def _items(chapter: Chapter, surveys: list[Survey], found: list[tuple[Survey, Verdict]]) -> Block:
    kinds = listed(list(dict.fromkeys(_kind(chapter, survey) for survey in surveys)))
    metrics = [_metric(key) for key in dict.fromkeys(verdict.metric for _, verdict in found)]
    template = "{kinds}について、{metrics}を調査した。" if metrics else "{kinds}の状況を調査した。"
    if any(survey.surroundings or survey.ground for survey in surveys):
        template += "あわせて、調査地点の周辺の状況を把握した。"
    return chapter.text("survey-items", chapter.say(template, kinds=kinds, metrics=listed(metrics)))


def _method(chapter: Chapter, surveys: list[Survey]) -> Block:
    methods = list(dict.fromkeys(f"「{survey.method}」" for survey in surveys if survey.method))
    instruments = list(dict.fromkeys(survey.instrument for survey in surveys if survey.instrument))
    parts: list[Rich] = []
    if methods:
        parts.append(chapter.say("測定は、{methods}により行った。", methods=listed(methods)))
    if instruments:
        parts.append(chapter.say("使用した機器は、{instruments}である。", instruments=listed(instruments)))
    if lacking := [survey.name for survey in surveys if not survey.method]:
        parts.append(
            rich(
                prompt("、".join(lacking[:MOST_NAMED]) + "など" * (len(lacking) > MOST_NAMED) + "の測定方法")
            )
        )
    return chapter.text("survey-method", *parts)


def _dates(chapter: Chapter, surveys: list[Survey]) -> Block:
    starts = [survey.start for survey in surveys if survey.start]
    if len(starts) < len(surveys):
        return chapter.text("survey-dates", prompt("調査期間（調査開始の日時のない調査地点があります）"))
    first, last = (
        min(starts).date(),
        max(survey.end or survey.start or min(starts) for survey in surveys).date(),
    )
    template = "調査は、{first}に行った。" if first == last else "調査は、{first}から{last}までの間に行った。"
    days = {
        name: chapter.live(("survey", name), label, chapter.voice.day(day))
        for name, label, day in (("first", "調査の開始日", first), ("last", "調査の終了日", last))
    }
    return chapter.text("survey-dates", chapter.say(template, **days))


def _map(chapter: Chapter, surveys: list[Survey]) -> list[Block]:
    spots = [Spot("調査地点", survey.name, survey.position) for survey in surveys if survey.position]
    if not spots:
        return []
    # Sites entered as cross-sections each have their own origin, and cannot share a plan.
    sites = [chapter.material.built(name) for name in chapter.sites]
    placed = chapter.material.project.crs or len(sites) == 1
    plan = Plan(
        sites if placed else [],
        around([spot.at for spot in spots], sites if placed else []),
        chapter.figure_box_mm,
        spots,
    )
    return introduced(chapter, "調査地点の位置", [figure(chapter, "survey", ["all"], "調査地点位置図", plan)])


def _levels(chapter: Chapter, found: list[tuple[Survey, Verdict]]) -> Rich:
    groups: dict[tuple[str, str], dict[str, list[float]]] = {}
    for survey, verdict in found:
        if verdict.level is not None and not verdict.below:
            periods = groups.setdefault((_kind(chapter, survey), verdict.metric), {})
            periods.setdefault(_period(survey, verdict), []).append(verdict.level)
    sentences = []
    for (kind, metric), periods in groups.items():
        ranges = []
        for label, levels in periods.items():
            text = span(fixed(level, 0, chapter.material.project.rounding) for level in levels)
            value = chapter.live(
                ("survey", kind, metric, label), f"{kind}の調査結果（{metric} {label}）", text
            )
            ranges.append(rich(label and f"{label}で", value, "dB"))
        sentences.append(
            chapter.say(
                "{kind}の{metric}は、{ranges}であった。",
                kind=kind,
                metric=_metric(metric),
                ranges=joined(ranges),
            )
        )
    if any(verdict.level is None or verdict.below for _, verdict in found):
        sentences.append(
            chapter.say(
                f"このほかに、測定下限未満のもの、又は暗{chapter.topic}との差が小さく値を求められないものがある。"
            )
        )
    return rich(*sentences)


def _period(survey: Survey, verdict: Verdict) -> str:
    return next(
        (period.label.ja for period in survey.periods() if period.key == verdict.period != "work"), ""
    )


def _verdict(chapter: Chapter, found: list[tuple[Survey, Verdict]]) -> Rich:
    judged = {survey.name for survey, verdict in found if verdict.complies is not None}
    over: dict[str, dict[str, None]] = {}
    for survey, verdict in found:
        if verdict.complies is False:
            over.setdefault(survey.name, {})[_period(survey, verdict)] = None
    if not judged:
        return ()
    scope = "基準と比較した" if any(verdict.complies is None for _, verdict in found) else ""
    if not over:
        return chapter.say(scope + "調査結果は、" + "いずれも" * (len(found) > 1) + "基準値以下であった。")
    names = [
        f"「{name}」" + (f"（{when}）" if (when := "・".join(filter(None, bands))) else "")
        for name, bands in over.items()
    ]
    places = listed(names) if len(names) <= MOST_NAMED else rich(f"{len(judged)}地点のうち{len(names)}地点")
    return chapter.say("{places}では、基準値を上回っていた。", places=places)
