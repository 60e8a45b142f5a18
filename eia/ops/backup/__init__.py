"""Backups: one zip file that holds the tables and the stored files, whatever the database engine."""
