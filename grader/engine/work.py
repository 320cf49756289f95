"""Budgets count work, never seconds, so that the same input always gets the same result."""


class WorkLimitReached(Exception):
    """A parse or a rewriting used up the work that it was given."""
