"""The document tree as HTML, PDF and Word."""
