"""The API's routes for reports, their text and their revisions."""
