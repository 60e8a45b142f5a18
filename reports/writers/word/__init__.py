"""The document as a Word file that can be edited: styles, fields, native tables and equations."""

from reports.writers.word.writer import write_word

__all__ = ["write_word"]
