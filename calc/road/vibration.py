"""Road traffic vibration L10 by the formula of the Public Works Research Institute (土木研究所式)."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely

from calc.decibels import Array
from calc.quantities import Quantity
from calc.road.editions import Edition
from calc.road.formulas import LG, symbol
from calc.road.lanes import HEAVY
from calc.road.settings import Vibration
from calc.road.traffic import Stream, hour_list, mean_speed_kmh
from calc.sources.base import ClosedForm, Contribution, Term
from calc.tables import Formula
from calc.text import Text

if TYPE_CHECKING:
    from calc.propagation.scene import Spots

MANUAL = "国土技術政策総合研究所・土木研究所「道路環境影響評価の技術手法（平成24年度版）」"
COUNTING_S = 500
DOUBLING_M = 5.0
NEAREST_RATIO = 0.2
"""The decay grows without end toward 5 m before the reference point, so it is held 1 m short of there."""
TRAFFIC_RANGE = (10, 1000)
LEAST_TRAFFIC = 2.0
"""lg(lg Q*) falls without end toward Q* = 1, and one such hour would decide a period's mean."""


@dataclass(frozen=True)
class RoadVibration:
    edition: Edition
    settings: Vibration
    streams: list[Stream]

    def values(self, key: str) -> dict[str, float]:
        return self.edition.context.coefficients[f"road-vibration.{key}"]

    @property
    def reference_m(self) -> float:
        """From a lane's line to the reference point. A line may stand for several lanes side by side."""
        road, given = self.edition.road, self.settings.reference_distance
        beyond = self.values("reference")["distance"] if given is None else given
        return (road.paved_width - road.lane_width) / 2 + beyond

    @property
    def decay(self) -> dict[str, float]:
        return self.values(self.settings.soil or self.settings.structure)

    def equivalent_traffic(self, streams: list[Stream]) -> Array:
        """Q* in each hour: light vehicles and their equivalents in 500 s on one lane."""
        factor = np.full(24, self.values("traffic")["heavy"])
        above = self.edition.context.coefficients.entry("road-vibration.traffic-fast").values["above"] or 0.0
        if (fast := mean_speed_kmh(streams) > above).any():
            factor[fast] = self.values("traffic-fast")["heavy"]
        hourly = np.sum([each.hourly * (factor if each.vehicle in HEAVY else 1) for each in streams], axis=0)
        return hourly * COUNTING_S / 3600 / self.edition.road.lane_count

    def site_terms(self) -> list[Term]:
        """The terms of L10* that do not depend on the traffic."""
        settings, viaduct = self.settings, self.settings.structure == "viaduct"
        if viaduct:
            values = self.values("viaduct-constants")
            constant = values["one_pier" if settings.piers == 1 else "piers"]
            roughness = values["step"] * math.log10(settings.joint_step or 1)
        else:
            values = self.values("ground-road")
            constant = values["d"]
            roughness = self.values(settings.surface)["slope"] * math.log10(settings.roughness or 1)
        ground, pitch = (
            self.values("viaduct-frequency" if viaduct else "frequency"),
            math.log10(settings.ground_frequency),
        )
        low = settings.ground_frequency < ground["from"]
        structure = (
            0.0
            if settings.height is None
            else self.decay["per_metre"] * settings.height + self.decay["offset"]
        )
        return [
            Term("lanes", Text("車線数 c lg M", "Lanes, c lg M"), values["c"] * math.log10(self.edition.road.lane_count)),
            Term("constant", Text("定数 d", "Constant d"), constant),
            Term("roughness", Text("路面の平坦性", "Roughness"), roughness),
            Term("frequency", Text("地盤卓越振動数", "Ground frequency"),
                 ground["low_slope"] * pitch + ground["low_constant"] if low else ground["slope"] * pitch),
            Term("structure", Text("道路構造", "Structure"), structure),
        ]  # fmt: skip

    def closed_form(self) -> ClosedForm:
        self._warn()
        self.edition.context.use(_formula(self.values("traffic")))
        return ClosedForm(self.contributions)

    def contributions(self, spots: "Spots", quantity: Quantity) -> list[Contribution]:
        """A period is the arithmetic mean of its hours."""
        streams = [stream for stream in self.streams if stream.counts_in(quantity)]
        if quantity.metric != "Lv10" or not any(stream.vehicles(quantity.period) for stream in streams):
            return []
        values, fixed = self.values("traffic"), self.site_terms()
        traffic = values["a"] * np.log10(
            np.log10(np.maximum(self.equivalent_traffic(streams), LEAST_TRAFFIC))
        )
        speed = values["b"] * np.log10(mean_speed_kmh(streams))
        reference_db = traffic + speed + sum(term.db for term in fixed)
        beta = np.maximum(self.decay["slope"] * reference_db + self.decay["constant"], 0.0)
        shares = np.array([quantity.period.hours_within(hour, hour + 1) for hour in range(24)])
        shares /= shares.sum()
        distance, mean_beta = self.distance_m(spots.xyz), float(beta @ shares)
        ratio = (distance - self.reference_m) / DOUBLING_M + 1
        doublings = np.log2(np.maximum(ratio, NEAREST_RATIO))
        terms = [
            Term("traffic", Text("等価交通量 a lg(lg Q*)", "Traffic, a lg(lg Q*)"), float(traffic @ shares)),
            Term("speed", Text("速度 b lg V", "Speed, b lg V"), float(speed @ shares)),
            *fixed,
            Term(
                "distance",
                Text("距離減衰", "Distance"),
                -mean_beta * doublings,
                f"-{mean_beta}*LOG10(MAX(({{r}}-{self.reference_m})/{DOUBLING_M}+1,{NEAREST_RATIO}))/LOG10(2)",
            ),
        ]
        return [Contribution(Text("道路交通振動", "Road vibration"), terms, distance)]

    def distance_m(self, points: Array) -> Array:
        return shapely.distance(self.edition.road.plan(), shapely.points(points[:, :2]))

    def _warn_of_ranges(self) -> None:
        settings, speeds = self.settings, mean_speed_kmh(self.streams)
        spans = self.edition.context.coefficients.entry("road-vibration.ranges").values
        given = {
            "speed": (Text("平均走行速度", "The mean speed"), [speeds.min(), speeds.max()]),
            "lanes": (Text("車線数", "The number of lanes"), [self.edition.road.lane_count]),
            "roughness": (Text("路面の平坦性", "The roughness"), [settings.roughness]),
            "step": (Text("継手部の段差", "The joint step"), [settings.joint_step]),
            settings.structure: (
                Text("道路構造の高さ又は深さ", "The structure's height or depth"),
                [settings.height],
            ),
        }
        message = Text(
            "{what} {value:g} は、振動の予測式の適用範囲（{low:g}～{high:g}）の外です。",
            "{what}, {value:g}, is outside the vibration formula's range ({low:g}-{high:g}).",
        )
        for key, (what, values) in given.items():
            low, high = spans.get(f"{key}_from") or 0.0, spans.get(f"{key}_to") or math.inf
            for value in (value for value in values if value is not None and not low <= value <= high):
                self.edition.warn(
                    "out-of-range", message, what=what, value=round(value, 1), low=low, high=high
                )

    def _warn(self) -> None:
        low, high = TRAFFIC_RANGE
        present = [stream for stream in self.streams if not stream.construction] or self.streams
        outside = (self.equivalent_traffic(present) < low) | (self.equivalent_traffic(self.streams) > high)
        if outside.any():
            message = Text(
                "{hours} 時台の等価交通量は、振動の予測式の適用範囲（{low}～{high:,} 台/500 秒/車線）の外です。{least:g} 未満の時間は {least:g} として計算しました。",
                "In the hours starting at {hours}, the equivalent traffic is outside the vibration formula's range ({low}-{high:,} a lane in 500 s). Below {least:g}, it is taken as {least:g}.",
            )
            self.edition.warn(
                "out-of-range", message, hours=hour_list(outside), low=low, high=high, least=LEAST_TRAFFIC
            )
        self._warn_of_ranges()
        if self.settings.structure != "flat" and self.settings.reference_distance is None:
            message = Text(
                "振動の予測基準点は、平面道路と同じく最外側車線の中心から測りました。この道路構造での位置を原典で確認し、異なるときは入力してください。",
                "The vibration reference point is placed from the outer lane's centre, as for a flat road. Check its place for this structure in the manual, and enter it if it differs.",
            )
            self.edition.warn("input", message)
        places = np.array([each.position for each in self.edition.context.site.receivers]).reshape(-1, 3)
        if (self.distance_m(places) < self.reference_m - 1e-6).any():
            message = Text(
                "振動の予測基準点より道路に近い予測地点があります。距離減衰の式を、基準点の {nearest:g} m 手前まで延長して用いました。",
                "A receiver is nearer than the vibration reference point. The decay is extended up to {nearest:g} m before that point.",
            )
            self.edition.warn("out-of-range", message, nearest=DOUBLING_M * (1 - NEAREST_RATIO))


def _formula(values: dict[str, float]) -> Formula:
    return Formula(
        "road.vibration", Text("道路交通振動の予測式（土木研究所式）", "Road vibration (PWRI formula)"),
        (
            rf"L_{{10}} = L_{{10}}^{{*}} - \beta \, \frac{{{LG} \left( r/{DOUBLING_M:g} + 1 \right)}}{{{LG} 2}}",
            rf"L_{{10}}^{{*}} = {values['a']:g} {LG} \left( {LG} Q^{{*}} \right) + {values['b']:g} {LG} V + c {LG} M + d + \alpha_{{\sigma}} + \alpha_{{f}} + \alpha_{{s}}",
            rf"Q^{{*}} = \frac{{{COUNTING_S}}}{{3600}} \cdot \frac{{Q_{{1}} + K Q_{{2}}}}{{M}}",
        ),
        (
            symbol("L_{10}", "振動レベルの 80％レンジの上端値", "Vibration level exceeded 10 % of the time", "dB"),
            symbol("L_{10}^{*}", "予測基準点における値", "Its value at the reference point", "dB"),
            symbol("Q^{*}", "500 秒間の 1 車線当たりの等価交通量", "Equivalent traffic on a lane in 500 s", "台"),
            symbol("Q_{1}, Q_{2}", "小型車類及び大型車類の時間交通量", "Light and heavy vehicles in the hour", "台/時"),
            symbol("K", "大型車の小型車への換算係数", "Light vehicles that equal a heavy one"),
            symbol("V", "平均走行速度", "Mean speed", "km/h"),
            symbol("M", "上下線合計の車線数", "Lanes in both directions"),
            symbol("c, d", "道路構造による定数", "Constants of the structure"),
            symbol(r"\alpha_{\sigma}, \alpha_{f}, \alpha_{s}", "路面の平坦性、地盤卓越振動数及び道路構造による補正値", "Corrections for roughness, ground frequency and structure", "dB"),
            symbol(r"\beta", "距離減衰の係数（負になるときは 0）", "Decay with distance, at least 0", "dB"),
            symbol("r", "予測基準点から予測地点までの水平距離", "Horizontal distance beyond the reference point", "m"),
        ),
        MANUAL,
        Text("1 時間ごとに計算し、時間区分の値はその算術平均とした。", "Computed for each hour. A period is the arithmetic mean of its hours."),
        vibration=True,
    )  # fmt: skip
