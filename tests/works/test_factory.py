import math

import numpy as np
import pytest
import shapely

import calc
from tests.works.scenes import added, at, db, level, near, project, refusal, row, run, table, warned

HZ = np.array([63, 125, 250, 500, 1000, 2000, 4000, 8000])
A_WEIGHTS = np.array([-26.2, -16.1, -8.6, -3.2, 0, 1.2, 1.0, -1.1])
FOOTPRINT = [[0, 0], [20, 0], [20, 10], [0, 10]]
BLOWER = {"name": "blower", "power_level": 110, "frequency": 500}
FAR = 2000


def room(name="hall", machines=(BLOWER,), **more):
    return {"name": name, "machines": list(machines), "surface_area": 1000, "absorption": 0.2} | more


def panel(**more):
    return {"name": "south", "room": "hall", "side": 1, "transmission_loss": [30] * 8} | more


def building(rooms=None, panels=None, **more):
    return {
        "name": "B",
        "kind": "factory-building",
        "footprint": FOOTPRINT,
        "height": 5,
        "rooms": rooms or [room()],
        "panels": panels or [panel()],
    } | more


def factory(*sources, receivers=None, **site):
    return project("factory", sources=list(sources), receivers=receivers or [at(10, -FAR, 2.5)], **site)


def from_afar(outer_level, area=100):
    return outer_level + db(area) - 8 - db(FAR**2)


def test_the_whole_chain_by_octave_band():
    powers = np.array([108, 106, 104, 101, 99, 95, 90, 84])
    alpha = np.array([0.1, 0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 0.6])
    door = np.array([10, 12, 15, 18, 20, 22, 24, 25])
    materials = [
        {"name": "lining", "absorption": alpha.tolist(), "citation": "test"},
        {"name": "door", "transmission_loss": door.tolist(), "citation": "test"},
    ]
    machine = {
        "name": "M",
        "octave_levels": powers.tolist(),
        "weighting": "Z",
        "count": 2,
        "distance": 3,
        "directivity": 4,
    }
    linings = [{"material": "lining", "area": 690}, {"material": "開口", "area": 10}]
    source = building(
        [{"name": "inner", "machines": [machine], "linings": linings}, room(machines=())],
        [
            panel(
                transmission_loss=None,
                material="鋼板 1.6 mm",
                openings=[{"material": "door", "area": 4}],
                leakage=2,
            )
        ],
        partitions=[{"room": "hall", "other_room": "inner", "area": 50, "surface_density": 10}],
    )
    mean = (690 * alpha + 10) / 700
    inner = powers + A_WEIGHTS + db(2) + 10 * np.log10(4 / (4 * np.pi * 9) + 4 * (1 - mean) / (mean * 700))
    hall = inner - (18 * np.log10(HZ * 10) - 44) + db(50 / 200)
    passing = (96 * 10 ** (-(18 * np.log10(HZ * 12.56) - 44) / 10) + 4 * 10 ** (-door / 10)) / 100
    results = run(factory(source, extra={"materials": materials}))
    assert row(results, "LAeq").level == near(from_afar(added(*(hall + 10 * np.log10(passing) + 2))))
    assert [each["Total"] for each in table(results, "factory-room-levels")] == [
        near(added(*inner)),
        near(added(*hall)),
    ]


@pytest.mark.parametrize(
    ("footprint", "side"), [(FOOTPRINT, 1), (FOOTPRINT[::-1], 3), ([*FOOTPRINT, FOOTPRINT[0]], 1)]
)
def test_a_wall_radiates_outward_whichever_way_the_footprint_runs(footprint, side):
    receivers = [at(10, -FAR, 2.5), at(10, FAR, 2.5, name="behind")]
    results = run(factory(building(panels=[panel(side=side)], footprint=footprint), receivers=receivers))
    assert row(results, "LAeq", receiver="R").level == near(from_afar(110 + db(4 / 250) - 30))
    assert row(results, "LAeq", receiver="behind").level < row(results, "LAeq", receiver="R").level - 10


def test_a_roof_radiates_upward_from_a_building_on_a_hill():
    hill = [{"name": str(y), "line": [[-50, y, 30], [50, y, 30]]} for y in (-50, 50)]
    source = building(panels=[panel(side=None, outline=[[0, 0], [10, 0], [10, 10], [0, 10]])])
    results = run(factory(source, receivers=[at(5, 5, 35 + FAR)], break_lines=hill))
    assert row(results, "LAeq").level == near(from_afar(110 + db(4 / 250) - 30))
    assert not warned(results, "input", "ground")


def test_hours_decide_the_periods_and_lorries_share_the_site():
    daytime = [{"start": "9:00", "end": "17:00"}]
    lorries = {
        "name": "lorries", "kind": "route", "line": [[9, -1990, 2.5], [11, -1990, 2.5]], "power_level": 60, "speed": 18,
        "passes": {"day": 100, "night": 0}, "hours": daytime,
    }  # fmt: skip
    source = building(
        [room(machines=[BLOWER, BLOWER | {"name": "press", "power_level": 120, "hours": daytime}])]
    )
    receivers = [
        at(10, -FAR, 2.5, role="boundary", noise_zone=1),
        at(10, -FAR, 2.5, name="house", background=[{"period": "day", "level": 15}]),
    ]
    results = run(factory(source, lorries, receivers=receivers, standards={"region": "hokkaido"}))
    blower = from_afar(110 + db(4 / 250) - 30)
    assert row(results, "LA5", "day").level == near(added(blower, blower + 10, 60 - 28))
    assert row(results, "LA5", "morning").level == near(blower)
    passing = 60 - 8 + db(0.2 * math.atan(0.1) / 5 * 100 / 57_600)
    assert row(results, "LAeq", "day").level == near(added(blower, blower + 10 + db(0.5), passing, 15))


def test_a_room_that_reaches_no_wall_is_spoken_of():
    assert warned(run(factory(building([room(), room("cellar")]))), "not-applied", '"cellar" reaches no')


def test_an_area_of_any_shape_agrees_with_a_fine_sum():
    outline = [[0, 0], [30, 8], [26, 22], [17, 9], [3, 19]]
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(0.025, 30, 0.05), np.arange(0.025, 22, 0.05)))
    inside = shapely.contains_xy(shapely.Polygon(outline), x, y)
    mean = (1 / ((x[inside] - 15) ** 2 + (y[inside] - 16) ** 2 + 4)).mean()
    source = {
        "name": "A",
        "kind": "area",
        "basis": "total",
        "outline": outline,
        "elevation": 1,
        "power_level": 100,
        "frequency": 500,
        "directivity": 4,
    }
    assert level(factory(source, receivers=[at(15, 16, 3)]), "LAeq") == near(92 + db(2 * mean), 0.05)


def test_a_bent_and_sloping_wall_radiates_its_whole_power():
    source = {
        "name": "W",
        "kind": "wall",
        "basis": "total",
        "line": [[4, 0, 0], [10, 0, 5], [10, 3, 5]],
        "height": 4,
        "power_level": 100,
        "frequency": 500,
    }
    assert level(factory(source), "LAeq") == near(from_afar(100, 1))


def box(**more):
    return {
        "name": "X",
        "kind": "box",
        "basis": "unit",
        "outline": FOOTPRINT,
        "elevation": 0,
        "height": 3,
        "power_level": 70,
        "frequency": 500,
    } | more


def test_a_box_is_shielded_and_has_no_level_inside():
    wall = {"name": "W", "top": [[-99, 20, 8], [99, 20, 8]]}
    grid = {"name": "G", "bounds": [10, 5, 10, 35], "spacing": 30, "height": 2.9}
    open_air = run(factory(box(), receivers=[at(10, 35, 3)], grids=[grid]), grids=True)
    number = 2 * (2 * math.hypot(15, 5) - 30) * 500 / 340
    assert level(factory(box(), receivers=[at(10, 35, 3)], barriers=[wall]), "LAeq") == near(
        row(open_air, "LAeq").level - 13 - db(number)
    )
    inside, outside = open_air.grids[0].levels[:, 0]
    assert np.isnan(inside) and outside == near(row(open_air, "LAeq").level)


def test_vibration_by_distance_and_period():
    press = {
        "name": "press",
        "kind": "vibration",
        "position": [0, 0, 0],
        "level": 75,
        "reference_distance": 2,
        "count": 2,
        "hours": [{"start": "9:00", "end": "17:00"}],
    }
    receivers = [at(12, 16, 9, role="boundary", vibration_zone=1), at(0, 50, 1, name="house")]
    results = run(factory(press, receivers=receivers, standards={"perception_target": True}))
    day, night = (row(results, "Lv", period, "R") for period in ("day", "night"))
    assert (day.level, day.limit, day.complies) == (near(75 + db(2) - 10 - 0.0868 * 18), 60, False)
    assert (night.level, night.complies) == (None, True)
    assert row(results, "Lv", "day", "house").limit == 55


def test_each_zone_along_the_boundary_has_its_own_peak():
    fan = {
        "name": "fan",
        "kind": "point",
        "position": [20, 50, 1.2],
        "power_level": 88,
        "frequency": 500,
        "hours": [{"start": "0:00", "end": "24:00"}],
    }
    receivers = [
        at(0, 0, 1.2, name="west", role="boundary", noise_zone=4),
        at(200, 0, 1.2, name="east", role="boundary", noise_zone=1),
    ]
    results = run(
        factory(
            fan,
            receivers=receivers,
            boundary=[[0, 0], [200, 0], [200, 60], [0, 60]],
            standards={"region": "hokkaido"},
        )
    )
    night = [each for each in table(results, "boundary-peak") if each["Period"] == "Night"]
    assert [(each["Level"], each["Limit"], each["Verdict"]) for each in night] == [
        (near(60), 60, True),
        (near(80 - db(6500), 0.05), 40, False),
    ]


def test_a_machine_in_a_factory_counts_its_effective_level_in_laeq():
    unit = {
        "name": "U",
        "kind": "machine",
        "catalogue": "盛土",
        "position": [0, 0, 1],
        "hours": [{"start": "8:00", "end": "16:00"}],
    }
    results = run(factory(unit, receivers=[at(0, 10, 1), at(0, 10, 1, name="edge", role="boundary")]))
    assert (row(results, "LAeq", "day").level, row(results, "LA5", "day").level) == (
        near(80 + db(0.5)),
        near(85),
    )
    assert warned(results, "not-applied", "no zone under the Noise")


def test_the_trace_of_a_building_adds_up():
    document = factory(building(panels=[panel(), panel(name="roof", side=None)]), receivers=[at(5, -12, 1.2)])
    traced = calc.trace(calc.load_project(document), "S", "R").quantities[0]
    assert [part.part.en for part in traced.parts] == ["south", "roof"]
    assert added(*(path.level for part in traced.parts for path in part.paths)) == near(traced.level)


def lined(material):
    return building([{"name": "hall", "machines": [BLOWER], "linings": [{"material": material, "area": 9}]}])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            building([room(absorption=1)]),
            "rooms[0].absorption: A mean absorption of 1 gives no room constant",
        ),
        (building([room(absorption=0)]), "rooms[0].absorption: A mean absorption of 0"),
        (building([room(absorption=None)]), "rooms[0].linings: Give either"),
        (building([room(machines=())]), "rooms: No room has a machine"),
        (lined("開口"), "rooms[0].linings: A mean absorption of 1 at 63 Hz"),
        (lined("鋼板 0.8 mm"), "rooms[0].linings[0].material:"),
        (building(panels=[panel(room="attic")]), "panels[0].room:"),
        (building(panels=[panel(side=5)]), "panels[0].side: The building has walls 1 to 4"),
        (building(panels=[panel(end=25)]), "panels[0].end:"),
        (building(panels=[panel(), panel(name="again", top=2)]), 'panels[1]: Overlaps "south"'),
        (building(panels=[panel(side=None, outline=[[0, 0], [30, 0], [0, 5]])]), "panels[0].outline:"),
        (building(panels=[panel(openings=[{"material": "開口", "area": 101}])]), "panels[0].openings:"),
        (building(panels=[panel(surface_density=9)]), "panels[0].material: Give exactly one"),
        (box(outline=[[0, 0], [9, 0], [9, 9], [5, 1], [0, 9]]), "outline: The box formula"),
        (box(frequency=None), "frequency:"),
    ],
)
def test_bad_input_is_refused_at_its_place(source, expected):
    assert refusal(factory(source)).startswith(f"sources[0].{expected}")
