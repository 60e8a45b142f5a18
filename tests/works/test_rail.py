import math

import numpy as np
import pytest

import calc
from calc.rail.terms import prediction_speed
from tests.works.scenes import added, at, db, level, near, project, refusal, row, run, table, warned

ISHII = {"model": "ishii-1980", "rolling_power": {"a": 70, "b": 15}}
MORITOH = {"model": "moritoh-1996", "track_type": "ballast"}
SPEEDS = (55, 64, 71, 83, 96)


def train(name="T", day=100, night=10, **more):
    return {"name": name, "length": 200, "speed": 100, "passes": {"day": day, "night": night}} | more


def track(name="up", y=0, method=ISHII, **more):
    return (
        {"name": name, "kind": "track", "line": [[-900, y, 1.2], [900, y, 1.2]], "trains": [train()]}
        | method
        | more
    )


def rail(*tracks, receivers=None, **site):
    return project("rail", sources=list(tracks), receivers=receivers or [at(0, 12.5, 1.2)], **site)


def wall(y=3, top=3.2, **more):
    return {"name": f"wall {y}", "top": [[-900, y, top], [900, y, top]], **more}


def line_db(distance, length=200):
    """Point sources that radiate as cos², summed along the train."""
    along = np.arange(0.05, length, 0.1) - length / 2
    return db((distance**2 / (distance**2 + along**2) ** 2).sum() * 0.1)


def test_the_loudest_train_the_mean_exposure_and_the_timetable():
    slow = train("slow", 300, 0, speed=50, length=100)
    results = run(rail(track(trains=[train(), slow]), track("down", -4)))
    peaks = [92 + line_db(12.5), 62 + 1.5 * db(50) + line_db(12.5, 100), 92 + line_db(16.5)]
    exposures = [peak + db(7.2) for peak in peaks]

    def over(counts, divisor):
        return added(
            *(lae + db(count / divisor) for lae, count in zip(exposures, counts, strict=True) if count)
        )

    assert row(results, "LAmax").level == near(peaks[0])
    assert row(results, "LAE").level == near(over((110, 300, 110), 520))
    assert row(results, "LAeq", "day").level == near(over((100, 300, 100), 54_000))
    assert row(results, "LAeq", "night").level == near(over((10, 0, 10), 32_400))
    assert [each["Exposure level"] for each in table(results, "rail-trains")] == [
        near(each) for each in exposures
    ]


def test_turning_and_lifting_the_scene_changes_nothing():
    def turned(x, y, z):
        return [0.6 * x - 0.8 * y + 5000, 0.8 * x + 0.6 * y - 300, z]

    plain = rail(track(), barriers=[wall()])
    moved = rail(
        track(line=[turned(x, 0, 41.2) for x in (-900, 30, 900)]),
        receivers=[at(*turned(0, 12.5, 41.2))],
        barriers=[{"name": "wall", "top": [turned(x, 3, 43.2) for x in (-900, 900)]}],
    )
    assert level(moved, "LAeq") == near(level(plain, "LAeq"))


def test_a_hoarding_lets_sound_through_and_is_labelled_a_substitute():
    results = run(rail(track(shielding={"frequency": 1000}), barriers=[wall(transmission_loss=15)]))
    number = 2 * (math.hypot(3, 2) + math.hypot(9.5, 2) - 12.5) * 1000 / 340
    assert row(results, "LAmax").level == near(92 + line_db(12.5) + added(-11 - db(number), -15))
    assert warned(results, "substitute", "Ishii's chart") and any(
        each.substitute for each in results.formulas
    )


def test_a_fixed_correction_stops_where_the_rail_is_seen():
    receivers = [at(0, 12.5, 1.2), at(0, 12.5, 31.2, name="high")]
    results = run(rail(track(shielding={"correction": -9}), barriers=[wall()], receivers=receivers))
    assert row(results, "LAmax", receiver="R").level == near(92 + line_db(12.5) - 9)
    assert row(results, "LAmax", receiver="high").level == near(92 + line_db(math.hypot(12.5, 30)))


def test_only_the_track_beside_a_reflective_wall_loses_two_decibels():
    def sources(absorptive):
        document = rail(
            track(method=MORITOH), track("down", -4, MORITOH), barriers=[wall(absorptive=absorptive)]
        )
        return row(run(document), "LAeq").sources

    reflective, absorptive = sources(False), sources(True)
    assert [reflective[name] - absorptive[name] for name in ("up", "down")] == [near(2), near(0)]


def test_moritoh_takes_the_top_of_the_range_aloud():
    results = run(rail(track(method=MORITOH)))
    assert row(results, "LAmax").level == near(100 - 5 + line_db(12.5))
    assert warned(results, "filled-gap", "top of its range") and warned(results, "not-applied", "fan noise")
    assert warned(
        run(rail(track(method=MORITOH, rolling_power={"a": 68.16, "b": 18.45}))),
        "out-of-range",
        "Moritoh's range",
    )


def test_a_temporary_track_takes_levels_and_speeds_from_a_survey():
    pass_bys = [
        {"track": name, "train": "T", "speed": speed, "exposure_level": lae}
        for name, speed, lae in (("up", 71, 80), ("up", 70, 86), ("down", 100, 99))
    ]
    method = {"model": "measured", "present": {"distance": 25, "height": 0, "barrier_correction": -2}}
    source = track(method=method, trains=[train(speed=None)], measurements={"surveys": ["N"], "track": "up"})
    results = run(rail(source, extra={"surveys": [{"name": "N", "category": "rail", "pass_bys": pass_bys}]}))
    assert row(results, "LAE").level == near(added(80, 86) - db(2) + 2 + line_db(12.5) - line_db(25))
    assert table(results, "rail-timetable")[0]["Speed"] == 75


def test_a_maximum_stands_in_for_a_missing_exposure_level_and_double_shielding_is_flagged():
    method = {"model": "measured", "present": {"distance": 12, "height": -3.5}}
    source = track(method=method, measurements={"pass_bys": [{"train": "T", "speed": 100, "max_level": 80}]})
    results = run(rail(source, barriers=[wall(y=-3)]))
    assert row(results, "LAE").level == near(80 + db(7.2))
    assert warned(results, "input", "counts twice")


@pytest.mark.parametrize(
    ("speeds", "expected"), [([80, 80], 80), ([80, 80.2], 85), ([74.9, 75.1], 75), ([61, 62, 63], 65)]
)
def test_speeds_are_averaged_and_rounded_up(speeds, expected):
    assert prediction_speed(speeds) == expected


@pytest.mark.parametrize("method", [ISHII, MORITOH])
@pytest.mark.parametrize("measured", ["max_level", "exposure_level"])
def test_a_fit_recovers_known_power(method, measured):
    def heard(speed):
        power, seconds = 45 + 2.7 * db(speed), 160 / (speed / 3.6)
        peak = power + (-8 if method is ISHII else -5) + line_db(13, 160)
        exposure = peak + db(seconds) if method is ISHII else power - 5 + db(math.pi / 2 / 13 * seconds)
        return {
            "speed": speed,
            "length": 160,
            "distance": 12,
            measured: peak if measured == "max_level" else exposure,
        }

    results = run(
        rail(
            track(
                method=method,
                rolling_power={"fit": {"height": -5, "pass_bys": [heard(each) for each in SPEEDS]}},
            )
        )
    )
    [power] = table(results, "rail-power")
    assert (power["a"], power["b"], power["Correlation"]) == (near(45), near(27), near(1, 1e-6))
    assert next(each for each in results.tables if each.key == "rail-power-fit-1").plot


def test_a_fit_of_structure_noise_and_its_correlation():
    scatter = (0.8, -1.1, 0.3, 0.9, -0.6)
    powers = [57 + db(speed) + error for speed, error in zip(SPEEDS, scatter, strict=True)]
    pass_bys = [
        {"speed": speed, "length": 200, "max_level": power - 8 - db(5) + db(0.8 * math.atan(20))}
        for speed, power in zip(SPEEDS, powers, strict=True)
    ]
    structure = {
        "line": [[-900, 0, 0.5], [900, 0, 0.5]],
        "power": {"fit": {"distance": 3, "height": -4, "pass_bys": pass_bys}},
    }
    found = table(run(rail(track(structure=structure))), "rail-power")[1]
    slope, constant = np.polyfit(np.log10(SPEEDS), powers, 1)
    assert (found["a"], found["b"]) == (near(constant), near(slope))
    assert found["Correlation"] == near(np.corrcoef(np.log10(SPEEDS), powers)[0, 1], 1e-6)


def shaking(speed, distance):
    return {
        "speed": speed,
        "distance": distance,
        "vibration_level": 10 + 3.4 * db(speed) - 1.5 * db(distance),
    }


def test_vibration_uses_the_upper_half_speed_and_the_nearest_track():
    pass_bys = [shaking(speed, distance) for speed in (50, 60, 77, 86) for distance in (6, 25)]
    results = run(
        rail(
            track("far", -4, vibration={"fit": {"pass_bys": [*pass_bys, {"vibration_level": 50}]}}),
            track("close"),
        )
    )
    assert row(results, "Lv").level == near(shaking(85, 12.5)["vibration_level"])
    assert warned(results, "not-applied", "leaves out 1 pass-bys")


def test_the_guideline_applies_at_its_own_place():
    receivers = [
        at(0, 12.5, 1.2),
        at(0, 12.5, 4.2, name="high"),
        at(0, 15.4, 1.2, name="edge", role="boundary"),
        at(0, -12.5, 1.2, name="close"),
    ]
    results = run(rail(track(), track("down", -2), receivers=receivers))
    assert {(each.receiver, each.period): each.limit for each in results.results if each.limit} == {
        ("R", "day"): 60, ("R", "night"): 55, ("edge", "day"): 60, ("edge", "night"): 55,
    }  # fmt: skip
    assert warned(run(rail(track(), receivers=[at(0, 30, 1.2)])), "not-applied", "guideline's place")


def test_a_major_improvement_is_judged_against_the_present():
    predicted = 92 + line_db(12.5) + db(7.2 * 100 / 54_000)
    receivers = [at(0, 12.5, 1.2, measured=[{"period": "day", "level": predicted - 0.1}])]
    results = run(rail(track(), receivers=receivers, standards={"rail": "major-improvement"}))
    assert (row(results, "LAeq", "day").limit, row(results, "LAeq", "night").limit) == (
        round(predicted),
        None,
    )
    assert warned(results, "input", "no better") and warned(results, "input", "there is none")


def test_each_range_has_its_warning():
    bent = [[-900, 0, 1.2], [0, 0, 1.2], [20, -20, 1.2]]
    results = run(
        rail(
            track(line=bent, track_type="slab", trains=[train(speed=40, length=20)]),
            receivers=[at(-895, 150, 1.2)],
        )
    )
    for words in ("50-150 km/h", "10-100 m", "very short", "turns by 45", "track's end"):
        assert warned(results, "out-of-range", words)
    assert warned(results, "not-applied", "the track type")


def section(**form):
    tracks = [
        {"name": name, "offset": offset, "trains": [train()]} for name, offset in (("up", 2), ("down", -2))
    ]
    viaduct = {"width": 10, "underside": 7, "power": {"a": 60, "b": 10}}
    layout = (
        {"name": "L", "kind": "rail-section", "rail_height": 8, "viaduct": viaduct, "tracks": tracks}
        | ISHII
        | form
    )
    return project("rail", layouts=[layout])


def test_the_cross_section_builds_the_viaduct():
    document = section(
        walls=[{"name": "wall", "offset": 5, "height": 1.5}], heights=[20], distances=[25], section_map=True
    )
    results = run(document, grids=True)
    direct = math.hypot(12.5, 6.8)
    number = 2 * (math.hypot(3, 1.5) + math.hypot(9.5, 8.3) - direct) * 600 / 340
    slab = math.hypot(14.5, 5.8)
    first = table(results, "rail-trains")[0]
    assert first["Rolling noise"] == near(92 + line_db(direct) - 11 - db(number))
    assert first["Structure noise"] == near(72 - db(slab) + db(5.8 / slab * math.atan(100 / slab)))
    assert row(results, "LAeq", "day").limit == 60
    assert [each["Height"] for each in table(results, "rail-heights")] == [1.2, 20]
    grid = results.section_grids[0]
    assert grid.levels[grid.y.index(20)][grid.x.index(12.5)] == near(table(results, "rail-heights")[1]["Day"])
    drawing = calc.load_project(document).sites[0].layouts[0].drawing()
    assert [stroke.points for stroke in drawing.strokes if stroke.style == "barrier"] == [
        [(3, 7.5), (3, 9.5)]
    ]


def power_fit(*speeds, level=None):
    pass_bys = [
        {"speed": speed, "length": 200, "distance": 10, "max_level": level or 70 + index}
        for index, speed in enumerate(speeds)
    ]
    return rail(track(rolling_power={"fit": {"height": 0, "pass_bys": pass_bys}}))


def vibration_fit(*pairs):
    return rail(track(vibration={"fit": {"pass_bys": [shaking(*pair) for pair in pairs]}}))


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (rail(track(trains=[])), "sources[0].trains: The timetable is empty"),
        (rail(track(trains=[train(day=0, night=0)])), "sources[0].trains: The timetable is empty"),
        (rail(track(trains=[train(speed=None)])), "sources[0].trains[0].speed: No speed"),
        (rail(track(trains=[train(fan="outer")])), "sources[0].trains[0].gear_ratio:"),
        (rail(track(rolling_power=None)), "sources[0].rolling_power: Ishii's model needs"),
        (rail(track(method={"model": "moritoh-1996"})), "sources[0].track_type:"),
        (rail(track(method={"model": "measured", "present": {"distance": 9, "height": 0}})), "sources[0].trains[0].exposure_level:"),
        (rail(track(structure={"line": [[-900, 0, 5], [900, 0, 5]], "power": {"a": 60, "b": 9}})), "sources[0].structure.line:"),
        (power_fit(60, 70), "sources[0].rolling_power.fit: The fit needs at least 3"),
        (power_fit(70, 70, 70), "sources[0].rolling_power.fit: Every pass-by has the same speed"),
        (power_fit(60, 70, 80, level=75), "sources[0].rolling_power.fit: Every pass-by has the same level"),
        (vibration_fit((50, 5), (60, 5), (70, 5), (80, 5)), "sources[0].vibration.fit: Every pass-by has the same distance"),
        (vibration_fit((50, 5), (50, 5), (80, 9), (80, 9)), "sources[0].vibration.fit: Speed and distance move together"),
        (section(rail_height=6), "layouts[0].rail_height:"),
        (section(viaduct={"width": 3, "underside": 7}), "layouts[0].tracks[0].offset:"),
        (section(viaduct={"width": 10, "underside": 7}), "layouts[0].viaduct.power:"),
        (section(rolling_power=None), "layouts[0].rolling_power:"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_at_its_place(document, expected):
    assert refusal(document).startswith(expected)
