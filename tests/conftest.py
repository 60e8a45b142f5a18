"""Fixtures for every test. docs/development.md lists them."""

import pytest
from django.core.cache import cache
from django.utils import translation
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

pytest_plugins = [
    "tests.support.cast",
    "tests.support.jobs",
    "tests.support.machine",
    "tests.support.browser",
]

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated_state(settings, tmp_path_factory):
    """Each test has a file store and rate-limit counters of its own, and starts in Japanese."""
    settings.FILES_DIR = tmp_path_factory.mktemp("files")
    cache.clear()
    translation.deactivate()
