"""What no road method covers is refused, and what lies outside a method's range or has no effect is said."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from calc.errors import Path, Problem
from calc.road import reflections, tunnels, viaducts
from calc.road.editions import Edition
from calc.road.lanes import Lane
from calc.road.settings import MEDIAN_MODEL
from calc.road.track import Region, Track
from calc.road.traffic import Stream, hour_list, mean_speed_kmh
from calc.schema.description import describe
from calc.text import Text

if TYPE_CHECKING:
    from calc.schema.site import Site
    from calc.sources.road import Road

OFF_THE_GROUND_M = 1.0
SURVEY_STEP_M = 10.0
MEDIAN_LEAST_TRAFFIC = 1000
MEDIAN_SPEEDS_KMH = (30, 100)
SNOW_FREQUENCIES_HZ = (80, 1250)
SNOW_DISTANCES_M = (7.5, 30)


def uncovered(road: "Road", site: "Site") -> Iterator[Problem]:
    """Combinations that no formula is known for."""
    median = road.model == MEDIAN_MODEL
    if median != (site.assessment == "road-l50"):
        message = Text(
            "1975 年式は中央値を、ほかのモデルは等価騒音レベルを予測します。予測箇所の「予測の種類」と合わせてください。",
            "The 1975 model gives the median and the others give LAeq. Match it to the site's assessment.",
        )
        yield Problem(message, ("model",))
        return
    profiles: list[Path] = [
        ("lanes", index, key)
        for index, lane in enumerate(road.lanes)
        for key in ("speed_zones", "toll_gate")
        if getattr(lane, key)
    ]
    uneven = profiles + [("tunnels",)] * bool(road.tunnels)
    if median:
        yield from _uncovered_by_median(road, profiles)
    elif road.l50:
        yield Problem(Text("1975 年式でだけ使います。", "Only the 1975 model uses it."), ("l50",))
    elif road.integration == "hand" and (uneven or road.directivity == "all"):
        message = Text(
            "手計算の方法は、速度の変化、トンネル、直接音の指向性とは併用できません。",
            "The hand calculation cannot go with changes of speed, tunnels or directivity of the direct sound.",
        )
        yield Problem(message, ("integration",))
    if road.vibration and uneven:
        message = Text(
            "振動の予測式は、速度の変わる区間、料金所、トンネルには使えません。その区間を別の道路として入力してください。",
            "The vibration formula does not cover speed zones, toll gates or tunnels. Enter those as another road.",
        )
        yield Problem(message, ("vibration",))


def _uncovered_by_median(road: "Road", profiles: list[Path]) -> Iterator[Problem]:
    keys = ["pavement", "gradient_correction", "bridge", "cuttings", "reflecting_barriers", "integration"]
    paths: list[Path] = [(key,) for key in keys if getattr(road, key) != type(road).model_fields[key].default]
    fields = describe(type(road)) | describe(Lane)
    for path in [*paths, *profiles, *[("directivity",)] * (road.directivity == "all")]:
        message = Text(
            "1975 年式には、「{label}」のこの指定を扱う方法がありません。",
            'The 1975 model has no term for this choice of "{label}".',
        )
        yield Problem(message.format(label=fields[str(path[-1])].label), path)
    for index, tunnel in enumerate(road.tunnels):
        if tunnel.l50_decay is None:
            message = Text(
                "中央値の予測には必要です。標準値はないため、実測から求めた値を入力してください。",
                "The median needs it. There is no standard value: enter a measured one.",
            )
            yield Problem(message, ("tunnels", index, "l50_decay"))


def review(edition: Edition, streams: list[Stream]) -> None:
    tracks = [Track.along(lane.line) for lane in edition.road.lanes]
    if not streams:
        edition.warn("input", Text("どの車線も交通量が 0 です。", "No lane has any traffic."))
    _unused_settings(edition, tracks)
    _structures(edition, tracks)
    _levels(edition, tracks)
    if edition.road.model == MEDIAN_MODEL and streams:
        _median_ranges(edition, streams)
        _median_omissions(edition)


def _unused_settings(edition: Edition, tracks: list[Track]) -> None:
    road, median = edition.road, edition.road.model == MEDIAN_MODEL
    climbs = any((np.diff(track.vertices[:, 2]) > 0).any() for track in tracks)
    others_vibrate = any(getattr(source, "vibration", None) for source in edition.context.site.sources)
    unused = {
        Text("密粒舗装では、舗装の経過年数と道路の種類は計算に用いません。", "On dense asphalt, the pavement's age and the road type are not used."):
            road.pavement == "dense" and (road.pavement_age or road.road_type),
        Text("上り勾配の車線がないため、縦断勾配の補正はありません。", "No lane climbs, so there is no gradient correction."):
            road.gradient_correction and not climbs,
        Text("トンネルによる定数 a は中央値の予測にだけ用います。", "A tunnel's decay constant is used only for the median."):
            not median and any(tunnel.l50_decay is not None for tunnel in road.tunnels),
        Text("振動の予測の条件がないため、この道路は振動の予測値に含まれません。", "It has no vibration settings, so the vibration levels leave it out."):
            others_vibrate and road.vibration is None,
    }  # fmt: skip
    for message in (message for message, holds in unused.items() if holds):
        edition.warn("not-applied", message)


def _length_in(region: Region, tracks: list[Track]) -> list[float]:
    return [sum(part.length for part in track.within(region)) for track in tracks]


def _structures(edition: Edition, tracks: list[Track]) -> None:
    road, decks = edition.road, edition.context.site.decks
    empty = Text(
        "この中を通る車線がありません。中心線の位置と標高、幅を確認してください。",
        "No lane runs inside it. Check its line, elevation and width.",
    )
    for index, tunnel in enumerate(road.tunnels):
        lengths = _length_in(tunnels.covered_by(tunnel), tracks)
        if not any(lengths):
            edition.refuse(empty, "tunnels", index, "line")
        if any(0 < length < 0.9 * Track.along(tunnel.line).length for length in lengths):
            message = Text(
                "「{name}」の途中で終わるか、外に出る車線があります。坑口音には、トンネル内にある部分だけを含めました。",
                'A lane ends or leaves partway through "{name}". Only its part inside feeds the portals.',
            )
            edition.warn("input", message, name=tunnel.name)
    for index, cutting in enumerate(road.cuttings):
        if not any(_length_in(reflections.inside(cutting), tracks)):
            edition.refuse(empty, "cuttings", index, "line")
        if cutting.overhang:
            _overhang(edition, index)
    on_deck = any(any(_length_in(viaducts.carried_by(deck), tracks)) for deck in decks)
    if road.bridge and not on_deck:
        message = Text(
            "高架の床版の上にある車線がありません。車線と同じ標高の床版を入力してください。",
            "No lane lies on a deck. Enter a deck at the lanes' elevation.",
        )
        edition.refuse(message, "bridge")
    if on_deck and not road.bridge:
        message = Text(
            "橋種が未入力のため、高架構造物音を含めていません。",
            "No bridge type is given, so structure noise is left out.",
        )
        edition.warn("not-applied", message)


def _overhang(edition: Edition, index: int) -> None:
    cutting, least = edition.road.cuttings[index], edition["opening-ratio"]["least"]
    ratio = 100 * cutting.opening / cutting.width
    if ratio < least:
        message = Text(
            "開口率が {ratio:.0f} % です。{least:g} % 未満の半地下構造は、天井と路面の間の多重反射が無視できず、鏡像音源の方法では予測できません。",
            "The opening is {ratio:.0f} % of the width. Below {least:g} %, sound reverberates under the overhang, and image sources cannot predict it.",
        )
        edition.refuse(message.format(ratio=ratio, least=least), "cuttings", index, "overhang")
    message = Text(
        "「{name}」は、張り出し部の先端に側壁がある掘割で代用して計算しました。",
        '"{name}" is computed as a cutting whose walls stand at the tips of its overhangs.',
    )
    edition.warn("substitute", message, name=cutting.name)


def _levels(edition: Edition, tracks: list[Track]) -> None:
    """Lanes that hang in the air or run underground."""
    context = edition.context
    for lane, whole in zip(edition.road.lanes, tracks, strict=True):
        for track in tunnels.in_the_open(whole, edition.road.tunnels):
            points = track.sampled(SURVEY_STEP_M)[0]
            above = points[:, 2] - context.scene.ground(points)
            for deck in context.site.decks:
                above[viaducts.carried_by(deck)(points)] = 0.0
            if above.max() > OFF_THE_GROUND_M:
                message = Text(
                    "{lane}は地盤より最大 {gap:.0f} m 高く、盛土も床版もないため、路肩による遮蔽を考慮していません。",
                    "{lane} is up to {gap:.0f} m above the ground with no fill or deck, so no shoulder shields it.",
                )
                edition.warn("input", message, lane=lane.name, gap=above.max())
            if above.min() < -OFF_THE_GROUND_M:
                message = Text(
                    "{lane}は地盤より最大 {gap:.0f} m 低くなっています。切土の地形、掘割又はトンネルを入力してください。",
                    "{lane} is up to {gap:.0f} m below the ground. Enter the cut's terrain, a cutting or a tunnel.",
                )
                edition.warn("input", message, lane=lane.name, gap=-above.min())


def _median_ranges(edition: Edition, streams: list[Stream]) -> None:
    road, speeds = edition.road, mean_speed_kmh(streams)
    if (thin := np.sum([stream.hourly for stream in streams], axis=0) < MEDIAN_LEAST_TRAFFIC).any():
        message = Text(
            "{hours} 時台の交通量は、1975 年式の適用範囲（{least:,} 台/時以上）に達しません。交通量が 0 の時間は平均から除きました。",
            "In the hours starting at {hours}, traffic is below the 1975 model's {least:,} vehicles an hour. Hours with none are left out of the mean.",
        )
        edition.warn("out-of-range", message, hours=hour_list(thin), least=MEDIAN_LEAST_TRAFFIC)
    low, high = MEDIAN_SPEEDS_KMH
    if road.flow != "steady" or speeds.min() < low or speeds.max() > high:
        message = Text(
            "1975 年式の適用範囲は {low}～{high} km/h の定常走行です。この道路はその外ですが、同じ式で計算しました。",
            "The 1975 model holds for steady flow at {low}-{high} km/h. This road is outside that, and takes the same formula.",
        )
        edition.warn("out-of-range", message, low=low, high=high)
    if road.l50 and road.l50.snow:
        places = np.array([each.position for each in edition.context.site.receivers]).reshape(-1, 3)
        tracks = [Track.along(lane.line) for lane in road.lanes]
        distances = np.linalg.norm([places - track.at(track.nearest(places)) for track in tracks], axis=2)
        (near, far), (low, high) = SNOW_DISTANCES_M, SNOW_FREQUENCIES_HZ
        if ((distances < near) | (distances > far)).any() or not low <= road.l50.snow.frequency <= high:
            message = Text(
                "雪面上の距離減衰式が検証されている範囲（{near:g}～{far:g} m、{low}～{high:,} Hz）の外で用いています。",
                "The snow-surface formula is used outside its tested range ({near:g}-{far:g} m, {low}-{high:,} Hz).",
            )
            edition.warn("out-of-range", message, near=near, far=far, low=low, high=high)


def _median_omissions(edition: Edition) -> None:
    site = edition.context.site
    omitted = {
        Text("低層遮音壁と先端改良の補正", "low barriers and modified tops"): any(each.low or each.top_correction for each in site.barriers),
        Text("高架裏面の反射", "reflection under a viaduct"): site.decks,
        Text("トンネルの壁面状況", "a tunnel's lining"): any(each.lining != "none" for each in edition.road.tunnels),
    }  # fmt: skip
    for term in (term for term, present in omitted.items() if present):
        message = Text("1975 年式は{term}を考慮しません。", "The 1975 model has no term for {term}.")
        edition.warn("not-applied", message, term=term)
