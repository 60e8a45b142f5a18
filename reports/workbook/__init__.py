"""The calculation workbook: inputs, results, and live formulas by which a reviewer can recompute them."""

from reports.workbook.book import write_workbook

__all__ = ["write_workbook"]
