"""A small invented store, and ways to find its stored parts."""

from eia.projects import store


def unit(name, x=0.0, level=70):
    return {
        "name": name,
        "kind": "point",
        "position": [x, 0, 1],
        "level": level,
        "reference_distance": 1,
        "frequency": 500,
        "duration": {"day": 57600, "night": 28800},
    }


def house(number):
    x, y = 100 + 15 * (number % 150), 100 + 15 * (number // 150)
    footprint = [[x, y], [x + 10, y], [x + 10, y + 10], [x, y + 10]]
    return {"name": f"建物{number}", "footprint": footprint, "height": 7}


def shop(**site):
    """One unit of 70 dB at 1 m that never stops, so the receiver 10 m away has 50 dB by day and night."""
    return {
        "format": "eia-noise/1",
        "name": "店舗計画",
        "sites": [
            {
                "name": "店舗",
                "assessment": "store",
                "sources": [unit("室外機")],
                "barriers": [],
                "receivers": [
                    {"name": "住宅A", "position": [10, 0, 1], "area_type": "B"},
                    {"name": "住宅B", "position": [0, 100, 1], "area_type": "B"},
                ],
                **site,
            }
        ],
    }


def part(project, name):
    return project.parts.get(name=name)


def site_of(project):
    return store.document(project)["sites"][0]
