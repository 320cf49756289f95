"""A grammar with two symbols to a rule, no ε rules and no cycles, for building strings by length.

Each node stands for the non-empty strings of a terminal, a nonterminal or the tail of a rule.
The numbers of parse trees are kept as far as they are needed to tell one tree from several.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import prod
from typing import NamedTuple

from grader.engine.graphs import components
from grader.equivalence.canonical import Item, Rules
from grader.equivalence.lengths import Shortest

SEVERAL = 2


class Node(NamedTuple):
    terminal: str | None
    pairs: tuple[tuple[int, int], ...]
    """Its strings include a non-empty string of the one node followed by one of the other."""
    units: tuple[int, ...]
    """Its strings include those of these earlier nodes, listed twice if in several ways."""
    cyclic: bool
    """It derives itself, so each of its strings has endless trees."""
    margin: int
    """No sentence has fewer terminals around it."""


@dataclass(frozen=True)
class Binary:
    nodes: tuple[Node, ...]
    nonterminals: tuple[tuple[int, int], ...]
    """Each nonterminal's node, and how many trees it has for ε: 0, 1 or SEVERAL."""

    @property
    def start(self) -> int:
        return self.nonterminals[0][0]

    @property
    def empty_trees(self) -> int:
        return self.nonterminals[0][1]


@dataclass
class _Draft:
    terminal: str | None
    rights: list[tuple[int, ...]]
    margin: int


@lru_cache(maxsize=32)
def binary_form(rules: Rules) -> Binary:
    """Convert a trimmed grammar. The result has the same language and is linear in its size."""
    drafts = _split_rules(rules)
    empty = _count_empty_trees(drafts)

    def units_of(draft: _Draft) -> list[int]:
        found = [right[0] for right in draft.rights if len(right) == 1]
        for first, second in (right for right in draft.rights if len(right) == 2):
            found += [first] * empty[second] + [second] * empty[first]
        return found

    units = [units_of(draft) for draft in drafts]
    groups = components(range(len(drafts)), units.__getitem__)
    merged = {member: number for number, group in enumerate(groups) for member in group}
    nodes = []
    for number, group in enumerate(groups):
        rights = [right for member in group for right in drafts[member].rights]
        pairs = tuple((merged[r[0]], merged[r[1]]) for r in rights if len(r) == 2)
        targets = [merged[unit] for member in group for unit in units[member]]
        earlier = tuple(target for target in targets if target != number)
        draft = drafts[group[0]]
        nodes.append(Node(draft.terminal, pairs, earlier, number in targets, draft.margin))
    return Binary(tuple(nodes), tuple((merged[left], empty[left]) for left in range(len(rules))))


def _split_rules(rules: Rules) -> list[_Draft]:
    """Give every terminal a node, and every rule tail of two symbols or more."""
    shortest = Shortest(rules)
    around = shortest.surroundings()
    drafts = [_Draft(None, [], around[left].length) for left in range(len(rules))]
    known: dict[str | tuple[int, ...], int] = {}

    def node(content: Item | tuple[int, ...], margin: int = 0) -> int:
        if isinstance(content, int):
            return content
        if content not in known:
            known[content] = len(drafts)
            is_terminal = isinstance(content, str)
            drafts.append(_Draft(str(content) if is_terminal else None, [], margin))
            if isinstance(content, tuple):
                drafts[-1].rights.append(content)
        draft = drafts[known[content]]
        draft.margin = min(draft.margin, margin)
        return known[content]

    for left, rights in enumerate(rules):
        for right in rights:
            tail = tuple(map(node, right[-2:]))
            margin = around[left].length + shortest.length(right[:-2])
            for item in right[-3::-1]:
                tail = (node(item), node(tail, margin))
                margin -= shortest.length((item,))
            drafts[left].rights.append(tail)
    return drafts


def _count_empty_trees(drafts: list[_Draft]) -> list[int]:
    """Count each node's trees for ε up to SEVERAL, iterating until nothing changes."""
    users: list[list[int]] = [[] for _ in drafts]
    for number, draft in enumerate(drafts):
        for part in dict.fromkeys(part for right in draft.rights for part in right):
            users[part].append(number)
    trees = [0] * len(drafts)
    pending = [number for number, draft in enumerate(drafts) if () in draft.rights]
    while pending:
        number = pending.pop()
        count = sum(prod(trees[part] for part in right) for right in drafts[number].rights)
        if min(count, SEVERAL) > trees[number]:
            trees[number] = min(count, SEVERAL)
            pending += users[number]
    return trees
