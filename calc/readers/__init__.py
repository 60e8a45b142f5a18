"""Readers of the files that assessors bring. Start at `calc.readers.kinds.read`."""
