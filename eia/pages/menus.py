"""The side menus of the conditions and of an organization's library."""

from collections import Counter
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Count
from django.urls import reverse

from calc.schema.description import FieldSpec
from calc.schema.fields import Model
from calc.text import Text
from eia.accounts.models import Membership
from eia.pages.navigation import Link
from eia.projects import library, outline, store
from eia.projects.models import Part, Project

SHARED_LISTS = [key for key in library.KEYS if key != "coefficients"]
CATALOGUES = Text("カタログを見る", "Browse the catalogues")


@dataclass(frozen=True)
class Section:
    title: Text | str
    links: list[Link]


def allows(model: type[Model], assessment: str | None) -> bool:
    return assessment in getattr(model, "assessments", [assessment])


def site_lists(site: Part) -> dict[str, FieldSpec]:
    """The lists in which a site of its assessment can have something."""
    return {
        key: spec
        for key, spec in outline.lists_of(outline.SITES).items()
        if any(allows(model, site.data["assessment"]) for model in outline.item_models(spec))
    }


def counts(project: Project) -> Counter[tuple[UUID | None, str]]:
    """How many objects each list has, by site and key."""
    found = project.parts.order_by().values_list("site", "key").annotate(Count("id"))
    return Counter({(site_id, key): count for site_id, key, count in found})


def project_menu(project: Project, site: Part | None, current: str) -> list[Section]:
    numbers = counts(project)

    def link(label: Text | str, name: str, *args: UUID | str, count: int | None = None) -> Link:
        url = reverse(f"pages:{name}", args=[project.id, *args])
        return Link(label, url, url == current, count or None)

    sections = []
    if site:
        lists = [
            link(spec.label, "list", site.id, key, count=numbers[site.id, key])
            for key, spec in site_lists(site).items()
        ]
        sections.append(Section(site.name, [link(Text("概要と設定", "Summary"), "site", site.id), *lists]))
    sites = [link(each.name, "site", each.id) for each in store.parts(project, outline.SITES) if each != site]
    everything = link(Text("予測箇所の一覧", "All sites"), "conditions")
    shared = [
        link(outline.list_spec(key, False).label, "list", key, count=numbers[None, key])
        for key in ("traffic_counts", *SHARED_LISTS)
    ]
    return [
        *sections,
        Section(Text("プロジェクト共通", "Whole project"), [*shared, link(CATALOGUES, "catalogues")]),
        Section(Text("予測箇所", "Sites"), [everything, *sites]),
    ][:: 1 if site else -1]


def library_menu(membership: Membership, current: str) -> list[Section]:
    """One section for each of the user's organizations."""

    def links(organization_id: UUID) -> list[Link]:
        urls = {
            outline.list_spec(key, False).label: reverse("pages:library_list", args=[organization_id, key])
            for key in SHARED_LISTS
        }
        for label, name in ((Text("係数", "Coefficients"), "coefficients"), (CATALOGUES, "catalogues")):
            urls[label] = reverse(f"pages:library_{name}", args=[organization_id])
        return [Link(label, url, url == current) for label, url in urls.items()]

    own = Membership.objects.filter(user=membership.user_id).select_related("organization")
    return [Section(each.organization.name, links(each.organization_id)) for each in own]
