"""Noise and vibration prediction, usable without the web application."""

from calc import contours
from calc.engine.prediction import Estimate, Prediction, predict
from calc.engine.trace import Trace, trace
from calc.engine.warm_up import warm_up
from calc.errors import InputError, Problem
from calc.results import Results
from calc.schema.loading import load_project, parse_json, read_project, validate
from calc.schema.project import Project
from calc.schema.site import ASSESSMENTS, LAYOUT_KINDS, SOURCE_KINDS, Site

__all__ = [
    "ASSESSMENTS",
    "LAYOUT_KINDS",
    "SOURCE_KINDS",
    "Estimate",
    "InputError",
    "Prediction",
    "Problem",
    "Project",
    "Results",
    "Site",
    "Trace",
    "contours",
    "load_project",
    "parse_json",
    "predict",
    "read_project",
    "trace",
    "validate",
    "warm_up",
]
