"""Grammars as instructors and students write them."""

from dataclasses import dataclass

from grader.errors import Unreadable
from grader.grammar import Grammar, Production, nonterminal, terminal


@dataclass(frozen=True)
class GrammarReading:
    grammar: Grammar
    warnings: tuple[str, ...] = ()


def read_grammar(text: str) -> GrammarReading:
    """Read a grammar that has no symbols to go by except its own left sides."""
    lines = [line.partition("->") for line in text.strip().splitlines()]
    if not lines or not all(arrow for _, arrow, _ in lines):
        raise Unreadable("Write each rule as A -> x B | y.")
    lefts = [left.strip() for left, _, _ in lines]
    productions = [
        Production(
            nonterminal(left.strip()),
            tuple(nonterminal(w) if w in lefts else terminal(w) for w in alt.split() if w != "ε"),
        )
        for left, _, right in lines
        for alt in right.split("|")
    ]
    return GrammarReading(Grammar.of(nonterminal(lefts[0]), productions))
