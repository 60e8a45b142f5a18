import pytest

from calc.standards.land_use import Zoning, suggest
from calc.standards.rules import Standards
from calc.standards.schema import SiteStandards
from tests.works.scenes import at, project, refusal, row, run, table, warned

FAN = {
    "name": "fan",
    "kind": "line",
    "basis": "total",
    "line": [[0, 0, 1], [1, 0, 1]],
    "power_level": 85,
    "frequency": 500,
}


def band(period, start, end, limit, zone=2):
    return {"zone": zone, "period": period, "start": f"{start}:00", "end": f"{end}:00", "limit": limit}


def factory(receiver, standards=None, local=None, source=FAN):
    site = {"sources": [source], "receivers": [at(0, 20, 1.2, **receiver)], "standards": standards}
    return project("factory", extra={"standards": [{"name": "City"} | local]} if local else None, **site)


def values(limit_of, periods=("day", "night")):
    return tuple(limit_of(period).value for period in periods)


@pytest.mark.parametrize(
    ("area", "roadside", "lanes", "environmental", "request_limit"),
    [
        ("AA", None, 1, (50, 40), (65, 55)),
        ("AA", "facing", 4, (50, 40), (70, 65)),
        ("A", "facing", 1, (55, 45), (65, 55)),
        ("A", "facing", 2, (60, 55), (70, 65)),
        ("B", None, 2, (55, 45), (75, 70)),
        ("B", "facing", 1, (55, 45), (65, 55)),
        ("B", "facing", 2, (65, 60), (75, 70)),
        ("C", None, 1, (60, 50), (75, 70)),
        ("C", "facing", 1, (65, 60), (75, 70)),
        ("A", "proximate", 2, (70, 65), (75, 70)),
    ],
)
def test_limits_for_road_noise(area, roadside, lanes, environmental, request_limit):
    assert values(lambda period: Standards().environmental(area, roadside, lanes, period)) == environmental
    assert values(lambda period: Standards().request(area, roadside, lanes, period)) == request_limit


def test_the_indoor_standard_adds_the_insulation():
    standards = Standards(SiteStandards(facade_insulation=30))
    assert values(lambda period: standards.environmental("A", "proximate", 4, period)) == (75, 70)


@pytest.mark.parametrize(
    ("area", "lanes", "expected"),
    [
        ("AA", 4, (45, 40, 35)), ("A", 0, (50, 45, 40)), ("A", 1, (50, 45, 40)), ("A", 2, (55, 50, 45)),
        ("A", 4, (60, 55, 50)), ("B", 0, (60, 55, 50)), ("B", 1, (65, 60, 55)), ("B", 3, (65, 65, 60)),
    ],
)  # fmt: skip
def test_limits_of_1971(area, lanes, expected):
    assert (
        values(
            lambda period: Standards().environmental_1971(area, lanes, period), ("day", "evening", "night")
        )
        == expected
    )


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ("tokyo", [(45, 40, 40), (50, 45, 45), (60, 55, 50), (70, 60, 55)]),
        ("hokkaido", [(45, 40, 40), (55, 45, 40), (65, 55, 50), (70, 65, 60)]),
        (None, [(45, 40, 40), (50, 45, 40), (60, 55, 50), (65, 60, 55)]),
    ],
)
def test_factory_noise_limits(region, expected):
    standards = Standards(SiteStandards(region=region))
    found = [
        tuple(standards.factory("noise", zone, key).value for key in ("day", "morning", "night"))
        for zone in (1, 2, 3, 4)
    ]
    assert found == expected


def test_the_other_limits():
    national = Standards()
    assert [values(lambda key, zone=zone: national.road_vibration(zone, key)) for zone in (1, 2)] == [
        (65, 60),
        (70, 65),
    ]
    assert [values(lambda key, zone=zone: national.factory("vibration", zone, key)) for zone in (1, 2)] == [
        (60, 55),
        (65, 60),
    ]
    assert values(national.new_rail_line) == (60, 55)
    assert values(national.shinkansen, (1, 2)) == (70, 75)
    assert values(national.construction, ("noise", "vibration")) == (85, 75)
    assert values(
        lambda effect: national.construction(effect, "tokyo-compressor"), ("noise", "vibration")
    ) == (80, 65)


def test_with_no_local_choice_the_strictest_value_is_used_aloud():
    results = run(factory({"role": "boundary", "noise_zone": 2}))
    assert row(results, "LA5", "night").limit == 40
    assert warned(results, "filled-gap", "strictest value") and warned(results, "filled-gap", "time bands")


@pytest.mark.parametrize(
    ("zone", "local", "expected"), [(1, None, 40), (2, None, 40), (2, {"school_reduction": 3}, 42)]
)
def test_near_a_school_zones_two_to_four_are_lower(zone, local, expected):
    standards = {"region": "tokyo", "local": "City" if local else None}
    document = factory({"role": "boundary", "noise_zone": zone, "near_school": True}, standards, local)
    assert row(run(document), "LA5", "night").limit == expected


def test_each_receiver_is_judged_in_the_bands_of_its_own_zone():
    source = FAN | {"hours": [{"start": "19:00", "end": "20:00"}]}
    receivers = [at(0, 20, 1.2, name=f"zone {zone}", role="boundary", noise_zone=zone) for zone in (2, 3)]
    results = run(project("factory", sources=[source], receivers=receivers, standards={"region": "tokyo"}))
    heard = [(each.receiver, each.period) for each in results.results if each.level is not None]
    assert heard == [("zone 2", "evening"), ("zone 3", "day")]
    assert [each["Day"] for each in table(results, "factory-periods")] == ["8:00～19:00", "8:00～20:00"]


def test_a_local_standard_sets_limits_and_bands_and_is_checked_against_the_national_range():
    local = {"factory_noise": [band("day", 7, 21, 70), band("night", 21, 7, 38)]}
    results = run(factory({"role": "boundary", "noise_zone": 2}, {"local": "City"}, local))
    assert [(each.period, each.limit, each.complies) for each in results.results] == [
        ("day", 70, True),
        ("night", 38, False),
    ]
    assert warned(results, "out-of-range", "above the national range")


@pytest.mark.parametrize(
    ("bands", "expected"),
    [
        ([band("day", 6, 22, 50), band("night", 21, 6, 40)], "factory_noise[1].start: Overlaps the day"),
        ([band("day", 8, 22, 50), band("night", 22, 6, 40)], "factory_noise: The bands of zone 2 leave 2 h"),
        ([band("day", 6, 22, 50), band("day", 22, 6, 40)], "factory_noise[1].period: Zone 2 already has"),
        ([band("day", 0, 24, 50)], "factory_noise: Zone 2 needs a day and a night"),
    ],
)
def test_bands_must_share_out_the_day(bands, expected):
    assert expected in refusal(factory({}, None, {"factory_noise": bands}))


@pytest.mark.parametrize(
    ("rule", "present", "expected"),
    [("never", 52, 45), ("where-exceeded", 51.5, 52), ("where-exceeded", 41, 45), ("always", 41, 41)],
)
def test_the_present_level_as_the_target(rule, present, expected):
    receiver = {"area_type": "A", "measured": [{"period": "night", "level": present}]}
    assert row(run(factory(receiver, {"present": rule})), "LAeq", "night").limit == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("第一種低層住居専用地域", Zoning("A", 1, 1)), ("第２種 中高層住居専用", Zoning("A", 2, 1)), ("準住居地域", Zoning("B", 2, 1)),
        ("市街化調整区域", Zoning("B", 2, 1)), ("準工業", Zoning("C", 3, 2)), ("工業地域", Zoning("C", 4, 2)),
        ("工業専用地域", Zoning(None, None, None)), ("山林", None),
    ],
)  # fmt: skip
def test_suggestion_from_the_land_use(text, expected):
    assert suggest(text) == expected


def test_a_land_use_alone_suggests_but_does_not_judge():
    results = run(factory({"land_use": "商業地域"}))
    assert row(results, "LAeq").limit is None
    assert warned(results, "not-applied", "usually Type C, Zone 3")
