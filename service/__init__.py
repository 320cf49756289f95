"""The parsegrade service. Its public surface is its commands and routes, not its modules."""
