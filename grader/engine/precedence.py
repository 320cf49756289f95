"""Operator precedence, and the syntax tree that it gives a string."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grader.engine.trees import Tree
from grader.grammar import Form, Grammar, Role, Symbol

Grouping = Literal["left", "right", "nonassoc", "prefix", "postfix"]
Fixity = Literal["infix", "prefix", "postfix"]

JUXTAPOSITION = Symbol(Role.EMPTY, "juxtaposition")
"""The unwritten operator of a rule such as R -> R R."""

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class PrecedenceError(ValueError):
    """The precedence does not say how to group a grammar or a string. The text gives the cause."""


class Level(NamedTuple):
    grouping: Grouping
    operators: tuple[Symbol, ...]


@dataclass(frozen=True)
class Precedence:
    """Levels of operators, loosest first. A level's rank is its index."""

    levels: tuple[Level, ...] = ()

    @property
    def operators(self) -> tuple[Symbol, ...]:
        return tuple(dict.fromkeys(each for level in self.levels for each in level.operators))

    def rank(self, operator: Symbol, fixity: Fixity) -> int | None:
        """Give the rank of `operator` in that position; left, right and nonassoc are infix."""
        groupings = ("left", "right", "nonassoc") if fixity == "infix" else (fixity,)
        for rank, level in enumerate(self.levels):
            if level.grouping in groupings and operator in level.operators:
                return rank
        return None

    def lines(self) -> list[str]:
        return [
            " ".join([level.grouping, *(operator.name for operator in level.operators)])
            for level in self.levels
        ]


def syntax_tree(grammar: Grammar, precedence: Precedence, string: Form) -> Tree:
    """Group `string` as `precedence` says, whatever the shape of the grammar's rules.

    An inner node is an operator over its operands, and a leaf is any other terminal. Round,
    square and curly brackets group and leave no node. Where two operators compete for an operand,
    the higher level takes it; on one level, `left` gives it to the earlier operator and `right` to
    the later. A string that is no such expression raises PrecedenceError.
    """
    parser = _OperatorParser(grammar, precedence)
    for symbol in string:
        parser.read(symbol)
    return parser.finish()


class _Pending(NamedTuple):
    """An operator that waits for its right operand, or an open bracket (rank -1)."""

    symbol: Symbol
    rank: int
    operands: int


class _OperatorParser:
    """The shunting-yard algorithm."""

    def __init__(self, grammar: Grammar, precedence: Precedence) -> None:
        self._grammar = grammar
        self._precedence = precedence
        self._operators = set(precedence.operators)
        self._operands: list[Tree] = []
        self._pending: list[_Pending] = []
        self._wants_operand = True

    def read(self, symbol: Symbol) -> None:
        if self._wants_operand:
            self._begin_operand(symbol)
        elif (rank := self._rank(symbol, "postfix")) is not None:
            self._give_way(symbol, rank)
            self._operands.append(Tree(symbol, (self._operands.pop(),)))
        elif (rank := self._rank(symbol, "infix")) is not None:
            self._push_infix(symbol, rank)
        elif symbol.name in _CLOSERS.values():
            self._give_way(symbol, 0, closing=True)
            if not self._pending or _CLOSERS[self._pending.pop().symbol.name] != symbol.name:
                raise PrecedenceError(f'"{symbol.name}" closes no bracket.')
        elif (rank := self._precedence.rank(JUXTAPOSITION, "infix")) is not None:
            self._push_infix(JUXTAPOSITION, rank)
            self._begin_operand(symbol)
        else:
            raise PrecedenceError(
                f'"{symbol.name}" follows an operand, but the precedence gives it no level as an '
                "infix or postfix operator."
            )

    def finish(self) -> Tree:
        if self._wants_operand:
            raise PrecedenceError("An operand is missing at the end.")
        self._give_way(JUXTAPOSITION, 0, closing=True)
        if self._pending:
            raise PrecedenceError(f'"{self._pending[-1].symbol.name}" is never closed.')
        return self._operands[0]

    def _begin_operand(self, symbol: Symbol) -> None:
        if (rank := self._rank(symbol, "prefix")) is not None:
            self._pending.append(_Pending(symbol, rank, 1))
        elif symbol in self._operators:
            raise PrecedenceError(
                f'"{symbol.name}" stands before an operand. Give that use a level of its own, '
                f'with the line "prefix {symbol.name}".'
            )
        elif symbol.name in _CLOSERS:
            self._pending.append(_Pending(symbol, -1, 0))
        elif symbol.name in _CLOSERS.values():
            raise PrecedenceError(f'An operand is missing before "{symbol.name}".')
        else:
            self._operands.append(Tree(symbol, ()))
            self._wants_operand = False

    def _push_infix(self, symbol: Symbol, rank: int) -> None:
        self._give_way(symbol, rank)
        self._pending.append(_Pending(symbol, rank, 2))
        self._wants_operand = True

    def _give_way(self, symbol: Symbol, rank: int, *, closing: bool = False) -> None:
        """Apply the waiting operators that take the last operand before `symbol` can."""
        while self._pending and (top := self._pending[-1]).rank >= rank:
            if top.rank == rank and not closing:
                grouping = self._precedence.levels[rank].grouping
                if grouping == "right":
                    return
                if grouping == "nonassoc":
                    raise PrecedenceError(
                        f'"{top.symbol.name}" and "{symbol.name}" are nonassoc, so they cannot '
                        "follow one another without brackets."
                    )
            self._pending.pop()
            self._operands[-top.operands :] = [
                Tree(top.symbol, tuple(self._operands[-top.operands :]))
            ]

    def _rank(self, symbol: Symbol, fixity: Fixity) -> int | None:
        """As in yacc, left, right and nonassoc also rank an operator whose only use is unary."""
        rank = self._precedence.rank(symbol, fixity)
        if rank is not None or fixity == "infix" or symbol not in self._operators:
            return rank
        rights = [rule.right for rule in self._grammar.productions if symbol in rule.right]
        if fixity == "prefix":
            is_unary = len(rights) == 1
        else:
            is_unary = all(len(right) > 1 and right[-1] == symbol for right in rights)
        return self._precedence.rank(symbol, "infix") if is_unary else None
