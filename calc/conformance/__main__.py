"""Prints the conformance page."""

import sys

from calc.conformance.clauses import all_methods
from calc.conformance.page import markdown

sys.stdout.buffer.write(markdown(all_methods()).encode())
