"""Counting work, so that a search stops at the same point on every machine."""


class OverBudget(Exception):
    """A search has used all the steps it was given."""


class Budget:
    def __init__(self, steps: int) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise OverBudget
