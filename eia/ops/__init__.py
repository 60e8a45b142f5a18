"""Running an installation: serve, worker, health, backup and restore."""
