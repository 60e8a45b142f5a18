"""The example projects that a new installation starts with."""

from django.conf import settings
from django.contrib.auth.models import User

import calc
from calc.text import Text
from eia.accounts.models import Organization
from eia.projects import store
from eia.projects.models import Project

LOADED = Text("例題から作成", "Created from an example")


def load_examples(organization: Organization, user: User | None) -> list[Project]:
    """Add each example that the organization does not have by name."""
    present = set(
        Project.objects.filter(organization=organization, deleted=None).values_list("name", flat=True)
    )
    paths = sorted(settings.EXAMPLES_DIR.glob("*.json"))
    documents = [calc.parse_json(path.read_bytes(), path.name) for path in paths]
    return [
        store.create(organization, each, user, LOADED) for each in documents if each["name"] not in present
    ]
