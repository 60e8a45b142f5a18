import re
from pathlib import Path

import pytest

from calc.conformance.clauses import Check, Clause, Method, all_methods
from calc.conformance.page import markdown
from calc.text import Text

PAGE = Path(__file__).parents[2] / "docs" / "conformance.md"
DECIMAL = re.compile(r"-?\d+\.\d+")


@pytest.fixture(scope="module")
def methods():
    return all_methods()


def test_every_check_is_within_its_tolerance(methods):
    checks = [check for method in methods for clause in method.clauses for check in clause.checks]
    assert len(checks) > 20
    assert [check for check in checks if not check.holds] == []


def test_a_clause_that_is_not_built_says_why(methods):
    clauses = [clause for method in methods for clause in method.clauses]
    assert [clause.name for clause in clauses if clause.status != "built" and not clause.note] == []


def test_the_page_is_current(methods):
    """If not: python -m calc.conformance > docs/conformance.md. The last digit may differ between machines."""
    written, current = PAGE.read_text("utf-8"), markdown(methods)
    assert DECIMAL.sub("#", written) == DECIMAL.sub("#", current)
    assert list(map(float, DECIMAL.findall(written))) == pytest.approx(
        list(map(float, DECIMAL.findall(current))), abs=0.021
    )


@pytest.mark.parametrize("computed", [60.2, float("nan")])
def test_the_page_marks_a_check_that_fails(computed):
    page = markdown([Method("M", "S", [Clause("C", [Check("level", 60.0, computed, 0.1)])])])
    assert "**fails**" in page


def test_every_clause_is_named_and_explained_in_both_languages(methods):
    clauses = [clause for method in methods for clause in method.clauses]
    words = [text for clause in clauses for text in (clause.name, clause.note) if text]
    assert [text for text in words if Text.of(text).ja.isascii()] == []
