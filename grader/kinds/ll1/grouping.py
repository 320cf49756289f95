"""Gathering errors under the one from which they follow."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Error = TypeVar("Error")


def by_root(
    errors: Iterable[Error], consequences: Callable[[Error], Iterable[Error]]
) -> list[list[Error]]:
    """Group errors, given likeliest root first. A group starts with its root."""
    order = {error: index for index, error in enumerate(errors)}
    left = set(order)
    groups = []
    for root in order:
        if root in left:
            left.remove(root)
            following = left.intersection(consequences(root))
            left -= following
            groups.append([root, *sorted(following, key=order.__getitem__)])
    return groups
