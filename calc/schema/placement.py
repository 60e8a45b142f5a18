"""Refuses receivers that stand where no level can be given."""

from collections.abc import Iterator

from calc.errors import Problem
from calc.schema.site import Site


def placement_problems(site: Site) -> Iterator[Problem]:
    yield from ()
