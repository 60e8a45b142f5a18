"""Addresses of pages in apps that do not have them yet lead nowhere."""

from typing import Any

from django import urls


def reverse(name: str, **arguments: Any) -> str:
    try:
        return urls.reverse(name, **arguments)
    except urls.NoReverseMatch:
        if name.partition(":")[0] in ("imports", "surveys", "workbench"):
            return "#"
        raise
