"""The links in the frame of every page."""

from dataclasses import dataclass
from uuid import UUID

from django.urls import reverse

from calc.text import Text

MAIN = {
    "pages:projects": Text("プロジェクト一覧", "Projects"),
    "pages:library": Text("組織のデータ", "Library"),
    "pages:conformance": Text("計算法の対応状況", "Conformance"),
    "accounts:settings": Text("アカウント", "Account"),
}
PROJECT = {
    "pages:project": Text("概要", "Overview"),
    "imports:start": Text("取り込み", "Import"),
    "surveys:list": Text("調査", "Surveys"),
    "pages:conditions": Text("予測条件", "Conditions"),
    "workbench:plan": Text("平面図", "Plan"),
    "pages:runs": Text("計算と結果", "Results"),
    "workbench:scenarios": Text("比較ケース", "Scenarios"),
    "workbench:mitigation": Text("保全措置", "Mitigation"),
    "reports:chapter": Text("報告書", "Report"),
    "pages:coefficients": Text("係数", "Coefficients"),
    "projects:history": Text("履歴", "History"),
    "projects:sharing": Text("共有", "Sharing"),
}


@dataclass(frozen=True)
class Link:
    label: Text | str
    url: str
    current: bool = False
    count: int | None = None


def _urls(routes: dict[str, Text], *args: UUID) -> dict[str, str]:
    return {name: reverse(name, args=args) for name in routes}


def main_links() -> list[Link]:
    return [Link(MAIN[name], url) for name, url in _urls(MAIN).items()]


def project_links(project_id: UUID, path: str, tab: str | None = None) -> list[Link]:
    """The current tab is `tab`, or else the one with the longest address that `path` starts with."""
    urls = _urls(PROJECT, project_id)
    above = [name for name, url in urls.items() if path.startswith(url)]
    current = tab or max(above, key=lambda name: len(urls[name]), default="pages:runs")
    return [Link(PROJECT[name], url, name == current) for name, url in urls.items()]
