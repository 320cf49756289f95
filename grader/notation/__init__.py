"""Text and JSON as people write them, turned into values, with the place of every error."""
