"""Traffic, sound power, and what a road refuses or warns of."""

import math

import pytest
import shapely

from calc.conformance.road_scenes import count, endless_lane_db, lane, road, road_level, road_project
from calc.engine.context import Context
from tests.road.scenes import along, level, refusal, run, table, warnings

LG = math.log10
AT = (0, 20, 0)
TUNNEL = {"name": "tunnel", "line": along(0, 0, 100), "width": 12, "height": 6}
CUTTING = {"name": "cutting", "line": along(0, 0), "width": 20, "depth": 1}
GATE = {"at": 100, "lane": "etc-main", "speed": 20}
SHAKING = {"ground_frequency": 15, "roughness": 4, "soil": "sand"}


def power(source, vehicle="small", speed=60, **site):
    return road_level(source, AT, vehicle, **site) - endless_lane_db(0, 20, speed)


@pytest.mark.parametrize(
    ("options", "vehicle", "expected"),
    [
        (
            {"pavement": "porous", "road_type": "expressway", "pavement_age": 9},
            "small",
            50.6 + 25 * LG(60) + 1.5,
        ),
        (
            {"pavement": "porous", "road_type": "ordinary", "pavement_age": 9},
            "large",
            49.3 + 30 * LG(60) + 3.6,
        ),
        ({"pavement": "type-ii", "pavement_age": 9}, "large", 50.3 + 30 * LG(60) + 0.4),
        ({"flow": "junction"}, "small", 81.4 + 10 * LG(60)),
        ({"model": "asj-rtn-2018", "flow": "toll-gate"}, "small", 84.8 + 10 * LG(60)),
        ({"model": "asj-rtn-2018"}, "medium", 51.4 + 30 * LG(60)),
        ({"model": "asj-rtn-2018", "flow": "non-steady"}, "motorcycle", 85.2 + 10 * LG(60)),
        ({"model": "asj-1998", "flow": "toll-gate"}, "large", 88.8 + 10 * LG(60)),
        ({"model": "asj-1998"}, "medium", 53.2 + 30 * LG(60)),
        ({"power_correction": -1.5}, "small", 45.8 + 30 * LG(60) - 1.5),
    ],
)
def test_sound_power(options, vehicle, expected):
    assert power(road(**options), vehicle) == pytest.approx(expected, abs=0.05)


def test_with_three_classes_large_means_large_alone():
    counts = [count(medium=0, large=1000)]
    assert power(road(model="asj-rtn-2018"), counts=counts) == pytest.approx(54.4 + 30 * LG(60), abs=0.05)


def test_a_slowing_vehicle_keeps_its_power_below_10_kmh():
    assert power(road(lane(speed=4), flow="slowing"), speed=4) == pytest.approx(75.8, abs=0.05)


def test_the_steepest_gradient_is_interpolated_between_speeds():
    steep = lane(speed=70, line=[[-500, 0, -40], [500, 0, 40]])
    gain = level(road(steep, gradient_correction=True), AT, "large") - level(road(steep), AT, "large")
    assert gain == pytest.approx(0.14 * 4.5 + 0.05 * 4.5**2, abs=0.005)


def test_a_daily_volume_gives_what_its_hours_would():
    pattern = [2.5] * 6 + [5] * 16 + [2.5] * 2
    daily = {"name": "count", "daily": {"volume": 20_000, "pattern": pattern, "heavy_share": 10}}
    assert level(road(), AT, counts=[daily]) == pytest.approx(
        level(road(), AT, counts=[count(small=900, large=100)])
    )


def test_hourly_levels_follow_the_traffic():
    hours = {"name": "count", "hourly": {"small": [0, 100, 1000] + [500] * 21}}
    rows = table(run(road(), AT, counts=[hours], road={"hourly": True}), "road-hourly-LAeq-1").rows
    assert rows[0] == [0, None]
    assert rows[2][1] == pytest.approx(level(road(), AT), abs=0.001)
    assert rows[2][1] - rows[1][1] == pytest.approx(10)


def test_classes_and_hours_share_one_pass_over_the_paths():
    project = road_project(
        road(lane(), lane(y=4)), AT, counts=[count(small=5, medium=5, large=5, motorcycle=5)]
    )
    emissions = Context(project, project.sites[0]).field.emissions
    assert (len(emissions), len({emission.radiator for _, emission in emissions})) == (8, 2)


def test_wind_spreads_the_level_and_leaves_the_prediction():
    results = run(road(), (0, 150, 1.2), road={"wind_speed": 2})
    calm = results.results[0].level
    assert table(results, "road-wind").rows[0][3:] == pytest.approx([calm - 1.76, calm, calm + 1.76])


def test_the_request_limit_can_replace_the_standard():
    receivers = [{"name": "P", "position": AT, "area_type": "A", "roadside": "facing"}]
    limits = [run(road(), None, receivers=receivers, road=options).results[0].limit
              for options in ({}, {"standard": "request"}, {"lane_count": 1})]  # fmt: skip
    assert limits == [60, 70, 55]


def test_an_uncounted_hour_is_refused_by_name():
    gaps = {"name": "count", "hourly": {"small": [None] * 3 + [100] * 20 + [None]}}
    field, message = refusal(road(), counts=[gaps])
    assert field == "sources[0].lanes[0].traffic"
    assert "0-2, 23" in message


def test_a_filled_count_is_a_warning():
    assert "by ratio" in warnings(run(road(), counts=[count(small=9) | {"filled": "by ratio"}]), "filled-gap")


def test_an_entered_coefficient_lets_an_unknown_case_run():
    source = road(pavement="porous", flow="junction")
    assert "road-power.porous-junction" in refusal(source)[1]
    own = {
        "id": "road-power.porous-junction",
        "values": {"small": 80, "small_age": 0, "large": 85, "large_age": 0, "b": 10},
    }
    assert level(source, AT, coefficients=[own]) == pytest.approx(
        endless_lane_db(80 + 10 * LG(60), 20, 60), abs=0.4
    )


def test_only_the_coefficients_that_matter_are_listed():
    used = {each.id: each.status for each in run(road()).coefficients}
    assert used["road-power.2023-dense-steady"] == "published"
    assert "unconfirmed" not in used.values()


@pytest.mark.parametrize(
    ("source", "field", "reason"),
    [
        (road(model="asj-1998", pavement="porous"), "pavement", "dense asphalt only"),
        (road(pavement="type-ii", flow="non-steady"), "pavement", "No sound power is known"),
        (road(lane(toll_gate=GATE), model="asj-1998"), "lanes[0].toll_gate.lane", "no ETC"),
        (road(lane(40, toll_gate=GATE)), "lanes[0].toll_gate.at", "Beyond the lane's end"),
        (road(lane(toll_gate={"at": 9, "lane": "ordinary"})), "lanes[0].toll_gate.service", "either"),
        (road(lane(toll_gate=GATE), integration="hand"), "integration", "cannot go with"),
        (road(lane(toll_gate=GATE), vibration=SHAKING), "vibration", "does not cover"),
        (road(vibration=SHAKING | {"structure": "viaduct"}), "vibration.roughness", "Not used"),
        (road(bridge="concrete"), "bridge", "No lane lies on a deck"),
        (road(lane(y=-50), tunnels=[TUNNEL]), "tunnels[0].line", "No lane runs inside"),
        (road(cuttings=[CUTTING | {"overhang": 5}]), "cuttings[0].overhang", "reverberates"),
        (
            road(tunnels=[TUNNEL | {"line": [[0, 0, 0], [9, 0, 0], [9, 0, 1]]}]),
            "tunnels[0].line[2]",
            "straight above",
        ),
        (road(l50={}), "l50", "Only the 1975 model"),
        (road(model="asj-1975", gradient_correction=True), "gradient_correction", "no term"),
        (road(model="asj-1975", tunnels=[TUNNEL]), "tunnels[0].l50_decay", "no standard value"),
    ],
)
def test_what_no_method_covers_is_refused(source, field, reason):
    found = refusal(source)
    assert found[0] == f"sources[0].{field}"
    assert reason in found[1]


def test_a_lined_tunnel_needs_its_directivity():
    assert "n_a, n_b" in refusal(road(tunnels=[TUNNEL | {"lining": "all-round"}]))[1]


def test_the_model_must_suit_the_assessment():
    assert refusal(road(model="asj-1975"), assessment="road")[0] == "sources[0].model"


@pytest.mark.parametrize(
    ("source", "site", "code", "words"),
    [
        (road(lane(speed=30)), {}, "out-of-range", "40-140 km/h"),
        (road(lane(speed=70), flow="non-steady"), {}, "out-of-range", "10-60 km/h"),
        (road(), {"at": (0, 250, 1.2)}, "out-of-range", "beyond the 200 m"),
        (road(), {"at": (0, 20, 15)}, "out-of-range", "beyond the 12 m"),
        (road(model="asj-1975"), {"counts": [count(small=999)]}, "out-of-range", "1,000 vehicles"),
        (road(vibration=SHAKING), {"counts": [count(small=50)]}, "out-of-range", "10-1,000"),
        (road(vibration=SHAKING | {"roughness": 12}), {}, "out-of-range", "roughness, 12"),
        (road(vibration=SHAKING), {"at": (0, 4, 1.2)}, "out-of-range", "nearer than"),
        (road(pavement="porous", road_type="ordinary"), {}, "substitute", "2018 edition"),
        (road(), {"vehicle": "motorcycle"}, "substitute", "2018 edition"),
        (road(cuttings=[CUTTING | {"overhang": 1}]), {}, "substitute", "tips of its overhangs"),
        (road(pavement="porous"), {}, "input", "ordinary road"),
        (road(lane(z=6)), {}, "input", "no fill or deck"),
        (road(lane(50), tunnels=[TUNNEL]), {}, "input", "partway"),
        (road(pavement_age=5), {}, "not-applied", "age"),
        (road(gradient_correction=True), {}, "not-applied", "No lane climbs"),
        (
            road(lane(900, z=8)),
            {"decks": [{"name": "d", "line": along(0, 8), "width": 9, "depth": 2}]},
            "not-applied",
            "structure noise",
        ),
    ],
)
def test_nothing_passes_without_a_word(source, site, code, words):
    assert words in warnings(run(source, **site), code)


def test_a_plain_road_has_no_warnings():
    assert run(road()).warnings == []


def test_a_loop_ramp_is_paved_but_not_the_grass_within_it():
    loop = [[0, 0, 0], [200, 0, 0], [200, 100, 0], [100, 100, 0], [100, -80, 0]]
    site = road_project(road(lane(line=loop)), (150, 50, 1.2), ground="grass").sites[0].built()
    paved = shapely.union_all([shapely.Polygon(zone.outline) for zone in site.ground_zones])
    assert paved.covers(shapely.LineString(loop))
    assert not paved.intersects(shapely.Point(150, 50))
