"""Small invented projects whose levels follow from closed forms."""

ALL_DAY = {"day": 57600, "night": 28800}


def unit(name, x, y, level=80, z=1.0, **more):
    return {
        "name": name, "kind": "point", "position": [x, y, z], "level": level, "reference_distance": 1,
        "frequency": 500, "duration": ALL_DAY, **more,
    }  # fmt: skip


def route(name, line, **more):
    return {
        "name": name, "kind": "route", "line": line, "power_level": 90, "speed": 20,
        "passes": {"day": 1000, "night": 0}, **more,
    }  # fmt: skip


def house(name, x, y, limit=None, z=1.0, period="day", **more):
    limits = {"limits": [{"period": period, "limit": limit}]} if limit else {}
    return {"name": name, "position": [x, y, z], **limits, **more}


def shop(sources=None, receivers=None, site=None, **more):
    return {
        "format": "eia-noise/1",
        "name": "試験",
        "sites": [
            {
                "name": "店",
                "assessment": "store",
                "sources": sources or [unit("室外機", 0, 0)],
                "receivers": receivers or [house("住宅", 10, 0, 55)],
                **(site or {}),
            }
        ],
        **more,
    }


def change(action, *target, **value):
    return {"action": action, "target": ["sites", "店", *target], **value}


def scenario(*changes, name="案", **more):
    return {"name": name, "changes": list(changes), **more}


WALL = {"name": "壁", "top": [[5, -20, 3], [5, 20, 3]]}


def road(receivers=None, **more):
    lane = {
        "name": "上り",
        "line": [[-200, 0, 0], [200, 0, 0]],
        "speed": {"small": 60, "large": 60},
        "traffic": "本線",
    }
    source = {"name": "道路", "kind": "road", "lane_count": 2, "lanes": [lane]}
    counts = [{"name": "本線", "hourly": {"small": [1000] * 24, "large": [200] * 24}}]
    return shop(
        [source],
        receivers or [house("住宅", 0, 15, z=1.2)],
        {"assessment": "road"},
        traffic_counts=counts,
        **more,
    )
