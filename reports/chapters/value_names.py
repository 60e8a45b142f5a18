"""The Japanese for the names under which a coefficient holds its values. Symbols such as a and b need none."""

import re

_NAMES = {
    # Charts and fitted curves
    "deep": "遮蔽域の定数", "grazing": "行路差0での値", "slope": "傾き", "exponent": "指数", "cutoff": "下限",
    "constant": "定数", "linear": "1次の係数", "square": "2次の係数", "scale": "倍率", "shift": "シフト量",
    "offset": "切片", "base": "基本値", "from": "適用の下限", "below": "適用の上限", "above": "適用の下限",
    "beyond": "上限以上での値", "top": "上限値", "top_from": "上限値となる境界", "visible": "見通せる場合の定数",
    "shallow": "浅い遮蔽域の係数", "grazing_slope": "浅い遮蔽域の傾き", "middle": "中間域の定数",
    "middle_from": "中間域の下限", "middle_slope": "中間域の傾き", "deep_from": "遮蔽域の下限",
    "deep_slope": "遮蔽域の傾き", "low_slope": "低域の傾き", "low_constant": "低域の定数", "per_metre": "高さ1m当たり",
    # Ranges
    "low": "下限", "high": "上限", "lowest": "下限", "highest": "上限", "least": "最小", "most": "最大",
    "slowest": "最低速度", "fastest": "最高速度", "nearest": "最小距離", "farthest": "最大距離",
    "lowest_height": "平均高さの下限", "floor_db": "補正量の下限", "widest_deg": "φの上限", "steepest_deg": "θの上限",
    "narrow": "2車線以下", "wide": "2車線超",
    # Periods
    "morning": "朝", "day": "昼間", "evening": "夕", "night": "夜間", "morning_from": "朝の開始時刻",
    "day_from": "昼間の開始時刻", "evening_from": "夕の開始時刻", "night_from": "夜間の開始時刻",
    # Sources
    "noise": "騒音", "vibration": "振動", "level": "レベル", "power_level": "パワーレベル", "height": "音源高さ",
    "reference": "基準距離", "reference_distance": "基準距離", "distance": "距離の係数", "speed": "速度の係数",
    "frequency": "周波数", "peak_correction": "補正値", "loose": "未固結地盤", "rock": "固結地盤",
    "tone": "純音", "white": "白色雑音", "pink": "ピンクノイズ",
    # Roads
    "small": "小型車類", "medium": "中型車", "large": "大型車類", "motorcycle": "二輪車", "trucks": "小型貨物車類",
    "heavy": "大型車類", "small_age": "小型車類の経年係数", "large_age": "大型車類の経年係数",
    "small_up": "小型車類の加速", "large_up": "大型車類の加速", "small_down": "小型車類の減速",
    "large_down": "大型車類の減速", "entry": "入口", "exit": "出口", "flat-fare": "均一料金",
    "dense": "密粒舗装", "porous": "排水性舗装", "type-ii": "高機能舗装II型", "structure": "高架構造物音",
    "steel-deck-box": "鋼床版鋼箱桁橋", "concrete-deck-box": "コンクリート床版鋼箱桁橋",
    "concrete-deck-plate": "コンクリート床版鋼板桁橋", "concrete-deck-steel": "コンクリート床版の鋼橋",
    "concrete-i": "コンクリート橋（I桁）", "concrete-other": "コンクリート橋（I桁以外）", "concrete": "コンクリート",
    "concrete-deck": "コンクリート床版の橋", "barrier": "吸音性遮音壁", "cutting": "掘割の吸音壁",
    "underside": "高架裏面の吸音板", "one_pier": "1本橋脚", "piers": "2本以上の橋脚", "step": "段差の係数",
    "n_a": "na", "n_b": "nb",
    # Railways
    "outer_slab": "外扇型・スラブ軌道", "outer_ballast": "外扇型・バラスト軌道", "inner_slab": "内扇型・スラブ軌道",
    "inner_ballast": "内扇型・バラスト軌道",
}  # fmt: skip


def value_name(name: str) -> str:
    if band := re.fullmatch(r"hz(\d+)", name):
        return f"{band[1]}Hz"
    return f"{name}km/h" if name.isdigit() else _NAMES.get(name, name)
