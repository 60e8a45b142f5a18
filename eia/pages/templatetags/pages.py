"""Tags that any app's pages may use after `{% load pages %}`."""

import json
from typing import Any

from django import template
from django.utils.html import format_html

from calc.tables import Table
from calc.text import Text
from eia.jobs import presence
from eia.pages import navigation, tables

register = template.Library()

STATUSES = {
    "queued": Text("待機中", "Queued"),
    "running": Text("実行中", "Running"),
    "done": Text("完了", "Done"),
    "failed": Text("失敗", "Failed"),
    "cancelled": Text("中止", "Cancelled"),
}
NO_WORKER = Text(
    "ワーカー（計算を受け持つプログラム）の起動を待っています。セットアップ後の初回は、計算部分のコンパイルに"
    "数分かかることがあります。起動すると自動的に始まります。いつまでも始まらないときは管理者に連絡してください。",
    "Waiting for the worker to start. The first time after set-up it compiles the engine, which can take"
    " a few minutes. The job then starts by itself. If it never does, tell your administrator.",
)


@register.simple_tag
def main_navigation() -> list[navigation.Link]:
    return navigation.main_links()


@register.simple_tag(takes_context=True)
def project_navigation(context: template.Context, project: Any) -> list[navigation.Link]:
    return navigation.project_links(project.id, context["request"].path, context.get("tab"))


@register.inclusion_tag("pages/parts/table.html")
def data_table(table: Table) -> dict[str, Any]:
    return {
        "table": table,
        "head": tables.header_rows(table.columns),
        "body": tables.body_rows(table),
        "plot": json.dumps(tables.plot_data(table, table.plot)) if table.plot and table.rows else None,
    }


@register.simple_tag
def verdict(complies: bool | None) -> str:
    if complies is None:
        return tables.NOTHING
    label = Text("○ 適合", "○ Meets") if complies else Text("× 超過", "× Exceeds")
    return format_html('<span class="verdict {}">{}</span>', "pass" if complies else "fail", label)


@register.simple_tag
def status_badge(status: str) -> str:
    return format_html('<span class="badge {}">{}</span>', status, STATUSES[status])


@register.simple_tag
def reason_to_wait(job: Any) -> Text | None:
    """For a job or a run: why it waits, where that is more than its turn."""
    return job.notice or (NO_WORKER if job.status == "queued" and not presence.living() else None)


@register.filter
def level(value: float | None, decimals: int = 1) -> str:
    return tables.number_text(value, decimals)


@register.filter
def number(value: float | None) -> str:
    return tables.number_text(value)
