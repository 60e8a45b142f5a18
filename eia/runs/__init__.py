"""Runs: a project file as it stood, the work on it, and its results."""
