"""Parse trees, and the derivations that build them. Nothing here recurses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from pydantic import JsonValue

from grader.grammar import EPSILON, Form, Production, Symbol
from grader.grammar.printing import show_symbol
from grader.limits import MAX_NESTING, MAX_STEPS

Side = Literal["leftmost", "rightmost"]

MAX_TREE_DEPTH = MAX_NESTING - 3
"""Leaves room for the object and the list that hold the two trees of an ambiguous string."""
MAX_TREE_NODES = 5 * MAX_STEPS


@dataclass(frozen=True, eq=False, slots=True)
class Tree:
    """A symbol and its children. A nonterminal with no children derived ε.

    Subtrees may be shared, so a tree that derives ε can have far more nodes than it takes memory.
    """

    symbol: Symbol
    children: tuple["Tree", ...] = field(default=(), repr=False)
    size: int = field(init=False)
    """Nodes, leaves included."""
    depth: int = field(init=False)
    """Levels of nonterminals."""
    width: int = field(init=False)
    """Terminal leaves."""
    _hash: int = field(init=False, repr=False)

    def __post_init__(self) -> None:
        size, depth, width = 1, 0, int(self.symbol.is_terminal and not self.children)
        for child in self.children:
            size += child.size
            width += child.width
            depth = max(depth, child.depth)
        object.__setattr__(self, "size", size)
        object.__setattr__(self, "depth", depth + bool(self.children or not width))
        object.__setattr__(self, "width", width)
        object.__setattr__(self, "_hash", hash((self.symbol, self.children)))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        pairs = [(self, other)]
        compared: set[tuple[int, int]] = set()
        while pairs:
            one, two = pairs.pop()
            if one is two or (id(one), id(two)) in compared:
                continue
            if one._hash != two._hash or one.production != two.production:
                return False
            compared.add((id(one), id(two)))
            pairs += zip(one.children, two.children, strict=True)
        return True

    @property
    def production(self) -> Production:
        """The rule that this node claims to use."""
        return Production(self.symbol, tuple(child.symbol for child in self.children))


def nodes(tree: Tree, order: Side = "leftmost") -> Iterator[Tree]:
    """Visit each node before its children, starting on the side that `order` names."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        pending += node.children[::-1] if order == "leftmost" else node.children


def leaves(tree: Tree) -> Form:
    """Give the string that a tree derives."""
    found: list[Symbol] = []
    pending = [tree]
    while pending:
        node = pending.pop()
        if node.symbol.is_terminal:
            found.append(node.symbol)
        if node.width:
            pending += node.children[::-1]
    return tuple(found)


def productions(tree: Tree, order: Side = "leftmost") -> Iterator[Production]:
    """Give the rules of the tree's leftmost or rightmost derivation, one a step."""
    return (node.production for node in nodes(tree, order) if node.symbol.is_nonterminal)


def outermost(form: Form, order: Side = "leftmost") -> int | None:
    """Give the position of the leftmost or rightmost nonterminal, if there is one."""
    positions = range(len(form)) if order == "leftmost" else range(len(form) - 1, -1, -1)
    return next((position for position in positions if form[position].is_nonterminal), None)


def derive(start: Symbol, rules: Iterable[Production], order: Side = "leftmost") -> list[Form]:
    """Apply each rule in turn to the leftmost or rightmost nonterminal, for MAX_STEPS at most."""
    forms: list[Form] = [(start,)]
    for rule in islice(rules, MAX_STEPS):
        form = forms[-1]
        position = outermost(form, order) or 0
        forms.append(form[:position] + rule.right + form[position + 1 :])
    return forms


def derivation(tree: Tree, order: Side = "leftmost") -> list[Form]:
    """List the forms from the root to the leaves. It is cut short after MAX_STEPS steps."""
    return derive(tree.symbol, productions(tree, order), order)


def as_lists(tree: Tree) -> JsonValue:
    """Write a tree as `[label, child, …]`, where a leaf is a string.

    What lies past MAX_TREE_DEPTH or MAX_TREE_NODES is written "…", so the result is always safe
    to serialise.
    """
    top: list[JsonValue] = []
    pending = [(tree, top, 1)]
    written = 0
    while pending:
        node, siblings, depth = pending.pop()
        written += 1
        if node.symbol.is_terminal and not node.children:
            siblings.append(show_symbol(node.symbol))
            continue
        row: list[JsonValue] = [show_symbol(node.symbol)]
        siblings.append(row)
        if not node.children:
            row.append(EPSILON.name)
        elif written > MAX_TREE_NODES or (depth >= MAX_TREE_DEPTH and node.depth > 1):
            row.append("…")
        else:
            pending += [(child, row, depth + 1) for child in node.children[::-1]]
    return top[0]
