"""What people write above the columns, beyond the labels of the project file.

Each is a pattern on the header as `header_key` gives it: lower case, with no spaces, brackets or unit.
"""

_DAY, _NIGHT = "(昼|day)", "(夜|night)"
_COORDINATE = "(.*(座標|位置|住居前|敷地境界|coordinates?|position))?"
_AXES = {
    "x": "(x(座標)?|[xy]?(座標)?(東(向き|方向)?|east(ing)?))",
    "y": "(y(座標)?|[xy]?(座標)?(北(向き|方向)?|north(ing)?))",
    "z": "(z(座標)?(標高)?|標高|elevation)",
}
_ENDS = {"start": ("(起点|始点|start|from)", "1"), "end": ("(終点|end|to)", "2")}
_BANDS = {
    63: "63",
    125: "125",
    250: "250",
    500: "500",
    1000: "1000|1k",
    2000: "2000|2k",
    4000: "4000|4k",
    8000: "8000|8k",
}
_COUNTED = "(交通量|台数|回数|本数|passes|trains)"


def _by_period(key: str, words: str) -> dict[str, str]:
    return {
        f"{key}.{name}": f"(?!.*{other}).*({words}.*{period}|{period}.*{words}).*"
        for name, period, other in (("day", _DAY, _NIGHT), ("night", _NIGHT, _DAY))
    }


COMMON = {
    "name": "(音源|機器|機械|設備|地点|予測地点|受音点|経路|線分|壁)名称?|名前|機種名?等?|音源|予測地点|受音点|設備機器|建設機械|調査地点",
    "group": "分類|音源の?(種類|区分)|工種",
    **{f"position.{axis}": _COORDINATE + words for axis, words in _AXES.items()},
    **{
        f"{line}.{end}.{axis}": f".*{name}(の?座標)?{words}|{axis}{number}"
        for line in ("line", "top")
        for end, (name, number) in _ENDS.items()
        for axis, words in _AXES.items()
    },
    "level": "(騒音データ)?(騒音値|(基準距離における|基準)?(騒音)?レベル)|l[ap]|spl|noiselevel",
    "reference_distance": "測定距離|基準点までの距離|r0",
    "power_level": ".*パワーレベル.*|lwa?|pwl",
    "max_level": "(騒音レベルの?)?最大値|la?s?max|ピーク(レベル|値)",
    "frequency": "(騒音データ)?(卓越|(卓越|主要|代表)?周波数)",
    "character": "騒音の?(区分|種別)",
    "count": "稼働台数|数量|基数",
    "hours": "(稼働|稼動|運転)時間帯",
    "speed": "(列車|走行)?速度",
    "length": "列車長さ?|編成長",
    "area_type": "(地域)?類型(区分)?",
    "noise_zone": "区域(区分|の区分)?",
    "place": "場所|住所",
    "side": "方角|方位",
    "vibration.level": "(基準点の?|基準点における)?振動レベル",
    "vibration.reference_distance": "振動.*距離",
    "exposure_level": "lae|le|sel|単発騒音[暴曝]露レベル(lae)?",
    "vibration_level": "lv(max)?|振動レベル",
    "track": "上下(線|別)?|方向|線別|軌道|線路",
    "train": "種別|車種|列車名?",
    "time": "時刻|発車時刻|日時",
    "distance": "距離|測定距離",
    "instrument": "測定機器|測定器",
    **_by_period("duration", "(継続|稼働|稼動|運転|発生)時間"),
    **_by_period("events", "(発生回数|衝撃)"),
    **_by_period("passes", _COUNTED),
    **{
        f"octave_levels.{hz}": f"(.*(周波数|バンド|レベル).*?)?(?<![0-9])({words})(hz)?"
        for hz, words in _BANDS.items()
    },
}
