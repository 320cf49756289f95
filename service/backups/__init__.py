"""Backups. A backup of either database is a SQLite database, which later releases migrate."""
