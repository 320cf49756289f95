"""Sending what other systems are owed, and the job engine that does it."""
