"""Small invented projects, and their reports as text.

The shop's unit gives 70 dB at 1 m all day, so a receiver 10 m away has 50 dB and one 100 m away 30 dB.
In a B area the limits are 55 dB by day and 45 dB at night.
"""

import datetime

import calc
from calc.authoring import ReportSettings
from reports.editing import wording_of
from reports.material import Material
from reports.report import Report
from reports.tree.blocks import Table
from reports.tree.inlines import plain
from reports.tree.numbering import Numbering
from tests.projects.documents import shop

TODAY = datetime.date(2026, 4, 1)
RESULTS = "store/text/results/LAeq"
AVOIDANCE = "store/text/avoidance"
CONCLUSION = "store/text/conclusion"


def home(name, distance, **more):
    return {"name": name, "position": [distance, 0, 1], "area_type": "B", **more}


def homes(*distances):
    return shop(receivers=[home(f"住宅{number}", each) for number, each in enumerate(distances, 1)])


def quieter(name, by_db, builds_on=None):
    change = {"action": "shift", "target": ["sites", "店舗", "sources", "室外機", "level"], "value": -by_db}
    return {"name": name, "role": "with-measures", "builds_on": builds_on, "changes": [change]}


def with_measures(document, *scenarios, adopted=True):
    measures = [{"name": each["name"], "scenario": each["name"], "adopted": adopted} for each in scenarios]
    return document | {"scenarios": list(scenarios), "measures": measures}


def report_on(document, **settings):
    project = calc.load_project(document)
    return Report(Material(project, calc.predict(project)), calc.validate(ReportSettings, settings), TODAY)


def printed(report, key):
    """A paragraph, heading or caption as it reads."""
    return Numbering(report.edited.document).text(wording_of(report.edited.entries[key].block))


def table(report, key):
    """Its body as text, with merged cells filled in."""
    block = report.edited.entries[key].block
    assert isinstance(block, Table)
    rows = []
    for row in (row for group in block.groups for row in group):
        rows.append([plain(cell.content) if cell else rows[-1][index] for index, cell in enumerate(row)])
    return rows


def keys(report):
    return [block.key for block, _ in report.edited.document.walk()]


def finished(document):
    """With every passage that is the assessor's written, and only the results and the evaluation left in."""
    hidden = ["store/methods", "store/example", "store/measures", "report/appendix", "report/references"]
    edits = [{"key": AVOIDANCE, "text": "低減に努める。"}]
    return document | {"report": {"hidden": hidden, "edits": edits, "cover": False, "contents": False}}
