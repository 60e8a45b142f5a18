import math

import pytest

import calc
from calc.catalogues.choices import catalogue_tables, suggestions
from tests.works.scenes import added, at, db, level, near, project, refusal, row, run, table, warned

SQUARE = [[0, 0], [100, 0], [100, 60], [0, 60]]


def machine(name="M", position=(0, 0, 1.2), **more):
    return {"name": name, "kind": "machine", "position": position, **more}


def works(*sources, receivers=None, **site):
    return project(
        "construction",
        sources=list(sources),
        receivers=receivers or [at(0, 10, 1.2, role="boundary")],
        **site,
    )


def quick(*rows, **form):
    return project(
        "construction", layouts=[{"name": "L", "kind": "works-section", "machines": list(rows), **form}]
    )


def test_the_catalogue_fills_what_is_empty_and_is_cited():
    results = run(works(machine(catalogue="ﾌﾞﾙﾄﾞｰｻﾞ", position=(0, 0, -0.3), add_height=True)))
    assert row(results, "LA5").level == near(106 - 28)
    assert row(results, "Lv").level == near(64 - 15 * math.log10(2) - 0.0868 * 5)
    assert (row(results, "LA5").limit, row(results, "Lv").limit) == (85, 75)
    assert {"machine-noise.bulldozer", "machine-vibration.bulldozer"} <= {
        each.id for each in results.coefficients
    }


def test_a_typed_value_comes_before_the_catalogue_and_is_not_cited():
    results = run(
        works(machine(catalogue="バックホウ", power_level=98, insertion_loss=3, vibration={"ground": "rock"}))
    )
    assert row(results, "LA5").level == near(98 - 3 - 28)
    assert row(results, "Lv").level == near(55 + 15 * math.log10(1.5) + 0.00868 * 5)
    assert "machine-noise.backhoe" not in {each.id for each in results.coefficients}


def test_a_project_extends_the_catalogue_and_replaces_its_entries():
    own = {"machine_types": [{"name": "バックホウ", "power_level": 96, "citation": "Maker's sheet"}]}
    document = works(machine(catalogue="バックホウ"), extra=own)
    results, loaded = run(document), calc.load_project(document)
    assert [(each.metric, each.level) for each in results.results] == [("LA5", near(68))]
    assert "Maker's sheet" in next(each for each in results.tables if each.key == "machines").notes[0].en
    assert suggestions("machine_catalogue", loaded)["バックホウ"].en == "noise 96 dB"
    assert len(catalogue_tables(loaded)[0].rows) == 16 + 17


def test_a_work_unit_is_listed_as_unconfirmed_and_can_be_overridden():
    setting = {"coefficients": [{"id": "unit-noise.soil", "values": {"power_level": 100}}]}
    assert warned(run(works(machine(catalogue="土砂掘削"))), "coefficient", "Soil excavation")
    assert level(works(machine(catalogue="土砂掘削"), extra=setting), "LA5") == near(100 + 5 - 28)


def test_the_cn_model_takes_off_a_wall_of_no_height():
    wall = {"name": "W", "top": [[-99, 5, 3], [99, 5, 3]]}
    document = works(machine(catalogue="盛土", position=(0, 0, 0)), receivers=[at(0, 10, 0)], barriers=[wall])
    assert level(document, "LA5") == near(108 + 5 - 28 - 18.4 - db(2 * math.hypot(5, 3) - 10) + 5)


def test_the_ground_counts_only_when_asked_for():
    def over_grass(**more):
        return run(works(machine(catalogue="盛土", **more), receivers=[at(0, 100, 1.2)], ground="grass"))

    plain, asked = over_grass(), over_grass(ground_effect=True)
    slope, onset = 6.9772 * math.sqrt(1.2 - 0.5374) + 9.8545, 23.8182 * 1.2**2.3
    assert row(plain, "LA5").level == near(113 - 48)
    assert row(asked, "LA5").level == near(113 - 48 - slope * math.log10(100 / onset), 0.1)
    assert warned(plain, "not-applied", "ground") and warned(asked, "substitute", "road traffic formula")


def test_gaps_are_spoken_of():
    wall = {"name": "W", "top": [[-99, 5, 3], [99, 5, 3]]}
    results = run(
        works(machine("A", power_level=100), machine("B", catalogue="サンドドレーン"), barriers=[wall])
    )
    assert warned(results, "not-applied", "no vibration level")[0].subject == "A"
    assert warned(results, "not-applied", "no noise level")[0].subject == "B"
    assert warned(results, "filled-gap", "500 Hz")


def test_the_loudest_combination_sets_the_level_and_its_trace_adds_up():
    sources = [
        machine(name, power_level=power) for name, power in (("A", 100), ("B", 100), ("C", 102), ("pump", 90))
    ]
    plan = {"combinations": [{"name": "dig", "sources": ["A", "B"]}, {"name": "lift", "sources": ["C"]}]}
    document = works(*sources, works=plan)
    results = run(document)
    assert row(results, "LA5").level == near(added(72, 72, 62))
    assert set(row(results, "LA5").sources) == {"A", "B", "pump"}
    assert [each["Level"] for each in table(results, "works-noise")] == [
        near(added(72, 72, 62)),
        near(added(74, 62)),
    ]
    assert warned(results, "filled-gap", "throughout")[0].subject == "pump"
    traced = calc.trace(calc.load_project(document), "S", "R").quantities[0]
    assert added(*(part.level for part in traced.parts)) == near(traced.level)


def test_the_loudest_month_and_point_of_the_boundary():
    sources = [
        machine("far", (50, 30, 1.2), power_level=110),
        machine("close", (33.3, 55, 1.2), power_level=100),
    ]
    schedule = [
        {"source": "far", "first_month": 1, "last_month": 2, "count": 4},
        {"source": "close", "first_month": 4, "last_month": 4, "count": 8},
    ]
    results = run(
        works(
            *sources,
            receivers=[at(50, 0, 1.2, role="boundary")],
            boundary=SQUARE,
            works={"schedule": schedule, "start": "2027-11"},
        )
    )
    by_far, by_close = 110 + db(4) - 8 - db(900), 100 + db(8) - 8 - db(25)
    months = table(results, "works-months-noise")
    assert [each["Highest at the boundary"] for each in months] == [
        near(by_far),
        near(by_far),
        None,
        near(by_close),
    ]
    assert [each["Units at work"] for each in months] == [4, 4, 0, 8]
    [peak] = table(results, "boundary-peak")
    assert (peak["Work or month"], peak["x"], peak["y"], peak["Verdict"]) == (
        "Month 4 (2028-02)",
        33.3,
        60,
        False,
    )
    assert row(results, "LA5").level == near(by_far)
    assert row(results, "LA5").complies and warned(results, "input", "Put a receiver there")


def test_the_boundary_search_finds_a_gap_in_the_hoarding():
    pieces = [[[70.6, 0, 3], [100, 0, 3], [100, 60, 3], [0, 60, 3], [0, 0, 3], [68.1, 0, 3]]]
    barriers = [{"name": "hoarding", "top": top} for top in pieces]
    results = run(
        works(
            machine(position=(50, 20, 1.2), power_level=105, frequency=500),
            boundary=SQUARE,
            barriers=barriers,
            receivers=[at(50, -5, 1.2)],
        )
    )
    [peak] = table(results, "boundary-peak")
    assert peak["Level"] == near(97 - db(18.1**2 + 400), 0.05)


def test_the_quick_form_gives_one_row_a_kind_of_work():
    rows = [
        {"work": "dig", "machine": "バックホウ"},
        {"work": "lift", "machine": "トラッククレーン", "count": 2},
        {"work": "own", "machine": "new machine", "power_level": 95, "height": 1.2},
    ]
    results = run(quick(*rows))
    assert [each["Level"] for each in table(results, "works-noise")] == [
        near(74.93),
        near(74.58),
        near(64.93),
    ]
    assert [each["Level"] for each in table(results, "works-vibration")] == [near(67.76), near(50.11)]


def test_a_quieter_work_that_exceeds_its_own_limit_fails_the_receiver():
    rows = [
        {
            "work": "demolish",
            "machine": "a",
            "power_level": 100,
            "height": 1.2,
            "work_class": "tokyo-demolition",
        },
        {"work": "dig", "machine": "b", "power_level": 98, "height": 1.2, "work_class": "tokyo"},
    ]
    results = run(quick(*rows, hoarding_height=0))
    assert [(each["Limit"], each["Verdict"]) for each in table(results, "works-noise")] == [
        (85, True),
        (80, False),
    ]
    assert (row(results, "LA5").limit, row(results, "LA5").complies) == (80, False)


def test_the_section_map_agrees_with_the_receivers():
    results = run(
        quick(
            {"work": "dig", "machine": "バックホウ"}, distances=[5], receiver_height=1.25, section_map=True
        ),
        grids=True,
    )
    grid = results.section_grids[0]
    assert grid.levels[grid.y.index(1.25)][grid.x.index(5)] == near(
        row(results, "LA5", receiver="敷地境界から 5 m").level
    )


def test_the_drawing_shows_what_was_entered():
    document = quick({"work": "lift", "machine": "トラッククレーン"}, setback=4, hoarding_height=2)
    drawing = calc.load_project(document).sites[0].layouts[0].drawing()
    assert [mark.at for mark in drawing.marks if mark.style == "source"] == [(-4, 2.2)]
    assert [stroke.points for stroke in drawing.strokes if stroke.style == "barrier"] == [[(0, 0), (0, 2)]]


def months(first, last):
    return {"source": "M", "first_month": first, "last_month": last}


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (works(machine()), "sources[0].power_level: Pick an entry"),
        (works(machine(catalogue="バックホー")), 'sources[0].catalogue: There is no "バックホー" in the catalogue. Similar: バックホウ'),
        (works(machine(power_level=100, model="asj-cn-2007")), "sources[0].peak_correction:"),
        (works(machine(level=80)), "sources[0].reference_distance:"),
        (works(machine(power_level=100, ground_effect=True)), "sources[0].ground_effect:"),
        (works(machine(power_level=100, vibration={"level": 60})), "sources[0].vibration.reference_distance:"),
        (works(machine(catalogue="バックホウ"), receivers=[at(0, 0, 9)]), "receivers[0].position: Too close"),
        (works(machine(power_level=100), works={"schedule": [months(3, 2)]}), "works.schedule[0].last_month:"),
        (works(machine(power_level=100), works={"schedule": [months(1, 3), months(3, 4)]}), "works.schedule[1].first_month: Overlaps"),
        (works(machine(power_level=100), works={"combinations": [{"name": "c", "sources": ["X"]}]}), "works.combinations[0].sources[0]:"),
        (quick({"work": "dig", "machine": "土砂掘削"}), "layouts[0].machines[0].height:"),
        (quick({"work": "dig", "machine": "unknown"}), "layouts[0].machines[0].machine:"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_at_its_place(document, expected):
    assert refusal(document).startswith(expected)


@pytest.mark.parametrize(
    ("given", "damping"), [({}, 0.001), ({"ground": "loose"}, 0.01), ({"ground_damping": 0}, 0)]
)
def test_rock_excavation_decays_as_on_rock_unless_the_ground_is_given(given, damping):
    document = works(machine(catalogue="軟岩掘削", vibration=given), receivers=[at(0, 50, 1.2)])
    assert level(document, "Lv") == near(64 - 15 - 8.68 * damping * 45)


def test_the_conditions_do_not_state_a_number_of_machines_that_the_schedule_replaces():
    schedule = [{"source": "M", "first_month": 1, "last_month": 2, "count": 3}]
    machines = [machine(name, catalogue="バックホウ") for name in "MN"]
    rows = table(run(works(*machines, works={"schedule": schedule})), "machines")
    assert [each["Units"] for each in rows] == ["By the schedule", 1]
