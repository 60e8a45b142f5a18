"""Construction noise and vibration, against the formulas evaluated directly."""

import math

from calc.conformance.clauses import Check, Clause, Method
from calc.conformance.closed_forms import closed_form
from calc.conformance.scenes import Document, level_of, project_of

BOUNDARY = (0, 0, 1.2)
SETBACK_M = 2.5
OVER_HOARDING_M = math.hypot(2.5, 1.8) + 1.8 - SETBACK_M
AT_BOUNDARY_DB = -8 - 20 * math.log10(SETBACK_M)


def _level(machine: Document, hoarding: Document | None = None, metric: str = "LA5") -> float:
    """The usual section: the machine 2.5 m inside the boundary, and on it a receiver and perhaps a 3 m hoarding."""
    source = {"name": "machine", "kind": "machine", "position": [0, -SETBACK_M, 1.2]} | machine
    barriers = [] if hoarding is None else [{"name": "hoarding", "top": [[-50, 0, 3], [50, 0, 3]]} | hoarding]
    site = {"assessment": "construction", "sources": [source], "barriers": barriers}
    return level_of(project_of(site, BOUNDARY), "work", metric)


def _fresnel(hz: float) -> float:
    """The energy that passes over the hoarding, for a Fresnel number above 1."""
    return 10**-1.3 / (2 * OVER_HOARDING_M * hz / 340)


def _point_source() -> Method:
    backhoe = {"power_level": 105, "frequency": 500}
    two_bands = {"octave_levels": [-50, -50, 100, -50, -50, 100, -50, -50]}
    free = 105 + AT_BOUNDARY_DB
    return Method(
        "Construction machines as point sources",
        "環境情報科学センター「環境アセスメントの技術」 (1999)",
        [
            Clause("Spreading in a half space", [closed_form("105 dB at 2.5 m", free, _level(backhoe))]),
            Clause("Machines that work together", [closed_form("Two alike", free + 10 * math.log10(2), _level(backhoe | {"count": 2}))]),
            Clause(
                "Hoarding: diffraction with transmission loss",
                [
                    closed_form("3 m high, 500 Hz", free + 10 * math.log10(_fresnel(500)), _level(backhoe, {})),
                    closed_form("The same with TL = 15 dB", free + 10 * math.log10(_fresnel(500) + 10**-1.5), _level(backhoe, {"transmission_loss": 15})),
                    Check("TL = 0 shields nothing", free, _level(backhoe, {"transmission_loss": 0}), basis="physical limit"),
                ],
                "substituted",
                "The handbook's chart was not available. The Fresnel-number curve stands in.",
            ),
            Clause(
                "Octave bands",
                [closed_form("100 dB at 250 Hz and at 2 kHz, behind the hoarding", 100 + AT_BOUNDARY_DB + 10 * math.log10(_fresnel(250) + _fresnel(2000)), _level(two_bands, {}))],
            ),
            Clause("Air absorption", status="absent", note="It is left out, which is on the safe side."),
        ],
    )  # fmt: skip


def _cn_model() -> Method:
    unit, free = {"catalogue": "土砂掘削"}, 103 + 5 + AT_BOUNDARY_DB
    measured = {"model": "asj-cn-2007", "level": 80, "reference_distance": 10}
    return Method(
        "ASJ CN-Model 2007",
        "日本音響学会誌 64(4), 2008. Its coefficients are unconfirmed",
        [
            Clause("By work unit", [closed_form("土砂掘削, 103 + 5 dB, at 2.5 m", free, _level(unit))]),
            Clause("By machine", [closed_form("LA5 of 80 dB at 10 m, taken to 2.5 m", 80 + 20 * math.log10(4), _level(measured))]),
            Clause(
                "Diffraction, less that of a wall of no height",
                [
                    closed_form("3 m hoarding, whose foot is well below the sight line", free - 18.4 - 10 * math.log10(OVER_HOARDING_M), _level(unit, {})),
                    Check("A hoarding of no height", free, _level(unit, {"top": [[-50, 0, 0], [50, 0, 0]]}), basis="physical limit"),
                ],
            ),
            Clause("Ground effect", status="substituted", note="The model's own coefficients were not available. That of road traffic can be turned on."),
            Clause("LAeq of a day's work, and impulsive metrics", status="absent", note="Only LA5 during work is predicted."),
        ],
    )  # fmt: skip


def _vibration() -> Method:
    def at_boundary(**machine: object) -> float:
        return _level(machine, metric="Lv")

    surface = {"level": 70, "reference_distance": 1.25, "geometric_damping": 0.5, "ground_damping": 0}
    return Method(
        "Vibration of machines",
        "A railway grade-separation statement from Tokyo, and the range that a sister project published",
        [
            Clause(
                "Spreading and ground damping",
                [
                    closed_form("Backhoe, 55 dB at 15 m, taken to 2.5 m", 55 + 15 * math.log10(6) + 0.0868 * 12.5, at_boundary(catalogue="バックホウ")),
                    Check("Surface waves lose 3 dB as the distance doubles", 66.99, at_boundary(vibration=surface), basis="physical limit"),
                    Check("Weakest of the 16 machines at 2.5 m", 47, at_boundary(catalogue="トラッククレーン"), 0.5),
                    Check("Strongest of the 16 machines at 2.5 m", 70, at_boundary(catalogue="場所打ち杭（アースドリル）"), 0.5),
                ],
            )
        ],
    )  # fmt: skip


def methods() -> list[Method]:
    return [_point_source(), _cn_model(), _vibration()]
