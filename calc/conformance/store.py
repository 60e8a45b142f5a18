"""The worked examples of METI's case studies for large stores."""

import math
from collections.abc import Sequence

import calc
from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.scenes import RECEIVER, SITE, Document, level_of, project_of
from calc.schema.project import Project
from calc.text import Text

HOUSE_A = (71.5, -15.0, 1.2)
HOUSE_A_UPSTAIRS = (71.5, -15.0, 4.7)
FLATS_B = (87.0, -28.0, 10.7)
DAY_S = 57_600
FAN_LEVELS = (64, 65, 73, 73, 80, 74, 68, 62)
SILENCER = (3, 5, 7, 13, 12, 9, 8, 6)
SILENCED = (61, 60, 66, 60, 68, 65, 60, 56)
OCTAVES = ("63 Hz", "125 Hz", "250 Hz", "500 Hz", "1 kHz", "2 kHz", "4 kHz", "8 kHz")


def _store(at: Sequence[float], *sources: Document, wall: tuple[float, float] | None = None) -> Project:
    """`wall` is the y and the top of a long wall that runs along x."""
    barriers = [{"name": "wall", "top": [[-500, *wall], [500, *wall]]}] if wall else []
    named = [{"name": f"S{number}"} | source for number, source in enumerate(sources)]
    return project_of({"assessment": "store", "sources": named, "barriers": barriers}, at)


def _point(
    position: Sequence[float], day_s: float = DAY_S, night_s: float = 0, /, **sound: object
) -> Document:
    spectrum = {} if "octave_levels" in sound else {"frequency": 1000}
    timing = {"duration": {"day": day_s, "night": night_s}}
    return {"kind": "point", "position": position, "reference_distance": 1} | timing | spectrum | sound


def _route(line: Sequence[Sequence[float]], passes: float) -> Document:
    return {
        "kind": "route", "line": line, "power_level": 82, "speed": 20, "divisions": 10,
        "passes": {"day": passes, "night": 0},
    }  # fmt: skip


def _path(project: Project, number: int = 0) -> Document:
    """The path of the first source that is `number`th along x, then y."""
    paths = calc.trace(project, SITE, RECEIVER).to_dict()["quantities"][0]["parts"][0]["paths"]
    return dict(sorted(paths, key=lambda path: path["origin"])[number])


def _term(path: Document, key: str) -> float:
    return float(next(term["db"] for term in path["terms"] if term["key"] == key))


def _routes() -> Clause:
    checks = []
    for section, at, line, passes, (distance, exposure, level) in (
        ("3.2.4 (1)", HOUSE_A, ((-15, 6, 0), (101, 6, 0)), 4237, (40.236, 56.9, 45.6)),
        ("4.2.4 (1)", FLATS_B, ((67.1, 8.9, 0), (67.1, 45.5, 5.2)), 1580, (57.570, 47.1, 31.5)),
    ):
        project = _store(at, _route(line, passes))
        computed = level_of(project)
        checks += [
            Check(
                Text(f"{section} 5 番目の音源までの距離", f"{section} distance to the fifth source"),
                distance,
                _path(project, 4)["distance"],
                0.001,
                unit="m",
            ),
            Check(f"{section} LAE", exposure, computed - 10 * math.log10(passes / DAY_S), 0.1),
            Check(f"{section} LAeq", level, computed, 0.1),
        ]
    note = Text(
        "斜路の長さは 3 次元で測ります。計算例 4.2.4 は平面上の長さによるため、0.04 dB 小さい値です。",
        "A slope's length is taken in three dimensions; example 4.2.4 takes it in plan, 0.04 dB less.",
    )
    return Clause(Text("敷地内の自動車走行", "Vehicles on a route"), checks, note=note)


def _plant() -> Clause:
    unit = (59.4, 14.0, 2.1)
    return Clause(Text("定常騒音", "Steady sources"), [
        Check("3.2.4 (2) a LpA", 51.1, level_of(_store(HOUSE_A, _point(unit, level=81)))),
        Check("3.2.4 (2) a LAeq", 50.0, level_of(_store(HOUSE_A, _point(unit, 45_000, level=81)))),
    ])  # fmt: skip


def _diffraction() -> Clause:
    roof = _store(HOUSE_A, _point((87, 44.1, 10.75), 45_000, level=72.5), wall=(38.6, 10.25))
    yard = _store(FLATS_B, _point((10.1, 51.1, 0), level=50, frequency=300), wall=(49.1, 6.2))
    over_roof, over_yard = _path(roof), _path(yard)
    checks = [
        Check(
            Text("3.2.4 (2) b 行路差", "3.2.4 (2) b path difference"),
            0.015,
            over_roof["path_difference"],
            0.002,
            unit="m",
        ),
        Check(
            Text("3.2.4 (2) b 回折補正量", "3.2.4 (2) b diffraction"),
            -7.75,
            _term(over_roof, "diffraction"),
            0.15,
        ),
        Check("3.2.4 (2) b LAeq", 27.8, level_of(roof), 0.2),
        Check(
            Text("4.2.4 (2) 行路差", "4.2.4 (2) path difference"),
            2.860,
            over_yard["path_difference"],
            0.002,
            unit="m",
        ),
        Check(Text("4.2.4 (2) 回折補正量", "4.2.4 (2) diffraction"), -20.0, _term(over_yard, "diffraction")),
        Check("4.2.4 (2) LpA", -10.9, level_of(yard)),
    ]
    note = Text(
        "計算例 3.2.4 は長さを 1 mm 単位に丸めているため、14 mm の行路差が 1 mm、レベルが 0.1 dB 異なります。",
        "Example 3.2.4 rounds its lengths to 1 mm, which moves its path difference of 14 mm by 1 mm and its level by 0.1 dB.",
    )
    return Clause(Text("フレネル数による回折", "Diffraction by the Fresnel number"), checks, note=note)


def _loading() -> Clause:
    refuse, varying = (115, 38.6, 0), {"character": "fluctuating"}
    work = [_point(refuse, 1800, level=level, **varying) for level in (85, 90)]
    work.append(_point((127, 50.9, 0), 14_000, level=71, **varying))
    trolleys = _store((-25, 47, 1.2), _point((40.2, 50.3, 0), 0, 1000, level=71, max_level=77, **varying))
    return Clause(Text("変動騒音", "Fluctuating sources"), [
        Check("3.2.4 (3) LAeq", 39.5, level_of(_store(HOUSE_A_UPSTAIRS, *work)), 0.1),
        Check(Text("4.2.4 (3) 夜間の LAeq", "4.2.4 (3) LAeq at night"), 20.1, level_of(trolleys, "night")),
    ])  # fmt: skip


def _silencer() -> Clause:
    def at_one_metre(levels: Sequence[float], **silencer: object) -> float:
        return level_of(_store((1, 0, 1), _point((0, 0, 1), octave_levels=levels, **silencer)))

    before, after = at_one_metre(FAN_LEVELS), at_one_metre(FAN_LEVELS, octave_insertion_loss=SILENCER)
    checks = [
        Check(Text("表 3.13 の合成値", "Table 3.13 total"), 82, before, 1.0),
        Check(Text("表 3.14 の合成値", "Table 3.14 total"), 73, after, 0.5),
        Check(Text("表 3.14 の減音量", "Table 3.14 reduction"), -9, after - before, 1.0),
    ]
    for band, (name, printed) in enumerate(zip(OCTAVES, SILENCED, strict=True)):
        alone = [level if index == band else -50 for index, level in enumerate(FAN_LEVELS)]
        checks.append(
            Check(
                Text(f"表 3.14、{name}", f"Table 3.14 at {name}"),
                printed,
                at_one_metre(alone, octave_insertion_loss=SILENCER),
            )
        )
    return Clause(
        Text("オクターブバンドと消音器（表 3.12～3.14）", "Octave bands and a silencer (tables 3.12-3.14)"),
        checks,
        note=Text(
            "原典の値は整数です。表 3.13 の各バンドの合成値は 82.5 dB で、原典の減音量は丸めた合成値どうしの差です。",
            "Bands and totals are printed in whole decibels: the bands of table 3.13 add up to 82.5, and the printed reduction is a difference of rounded totals.",
        ),
    )


def methods() -> list[Method]:
    clauses = [_routes(), _plant(), _diffraction(), _loading(), _silencer()]
    return [
        Method(
            Text("大規模小売店舗", "Large stores"),
            "経済産業省「騒音の予測に係るケーススタディ」（平成13年2月）",
            clauses,
        )
    ]
