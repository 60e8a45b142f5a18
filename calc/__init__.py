"""Noise and vibration prediction, usable without the web application."""

from calc.errors import InputError, Problem
from calc.results import Results
from calc.schema.loading import load_project, parse_json, read_project, validate
from calc.schema.project import Project
from calc.schema.site import ASSESSMENTS, LAYOUT_KINDS, SOURCE_KINDS, Site

__all__ = [
    "ASSESSMENTS",
    "LAYOUT_KINDS",
    "SOURCE_KINDS",
    "InputError",
    "Problem",
    "Project",
    "Results",
    "Site",
    "load_project",
    "parse_json",
    "read_project",
    "validate",
]
