"""The one document tree that feeds the PDF, the Word file and the preview."""
