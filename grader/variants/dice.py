"""Seeded draws that are the same on every Python, which `random` does not promise."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """BLAKE2b in counter mode, keyed by `labels`. One who lacks a label cannot foresee a draw."""

    def __init__(self, *labels: str | None) -> None:
        self._key = hashlib.blake2b(json.dumps(labels).encode()).digest()
        self._blocks = 0
        self._pool = 0

    def below(self, bound: int) -> int:
        if self._pool < bound << 32:
            self._blocks += 1
            block = hashlib.blake2b(self._blocks.to_bytes(8), key=self._key).digest()
            self._pool = int.from_bytes(block)
        self._pool, drawn = divmod(self._pool, bound)
        return drawn

    def chance(self, percent: int) -> bool:
        return self.below(100) < percent

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.below(len(left))) for _ in range(len(left))]
