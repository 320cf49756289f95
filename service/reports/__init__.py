"""The grades that count, and the report on them."""
