"""The REST API: what every route has in common, and the routes for projects and runs."""
