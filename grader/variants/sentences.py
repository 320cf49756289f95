"""Random strings of a grammar whose derivations have a chosen size."""

from grader.grammar import Form, Grammar, Production, Symbol
from grader.variants.dice import Dice

LARGEST = 100

# A set of sizes is one integer with a byte for each size, so that multiplying two of them lists
# every sum at once. A byte of the product counts LARGEST + 1 pairs at most, and so never carries.
_EVERY_SIZE = int.from_bytes(b"\1" * (LARGEST + 1))


def _only(size: int) -> int:
    return 1 << 8 * size


def _sums(some: int, others: int) -> int:
    return (some * others + 127 * _EVERY_SIZE) >> 7 & _EVERY_SIZE


class Sentences:
    """A derivation's size is its number of steps, and with `count_terminals` its length too."""

    def __init__(self, grammar: Grammar, *, count_terminals: bool) -> None:
        self._grammar = grammar
        self._sizes = dict.fromkeys(grammar.terminals, _only(count_terminals))
        self._sizes |= dict.fromkeys(grammar.nonterminals, 0)
        before: dict[Symbol, int] = {}
        while before != self._sizes:
            before = dict(self._sizes)
            for rule in reversed(grammar.productions):
                self._sizes[rule.left] |= _sums(_only(1), self._sizes_of(rule.right))
        self.sizes = [n for n in range(LARGEST + 1) if self._sizes[grammar.start] & _only(n)]

    def draw(self, size: int, dice: Dice) -> Form:
        """Derive a string by a random derivation of one of `sizes`."""
        string: list[Symbol] = []
        pending = [(self._grammar.start, size)]
        while pending:
            symbol, share = pending.pop()
            if symbol.is_terminal:
                string.append(symbol)
                continue
            rules = self._grammar.alternatives[symbol]
            rule = dice.pick([r for r in rules if self._sizes_of(r.right) & _only(share - 1)])
            pending += reversed(self._share_out(rule, share - 1, dice))
        return tuple(string)

    def _share_out(self, rule: Production, size: int, dice: Dice) -> list[tuple[Symbol, int]]:
        shares = []
        for position, symbol in enumerate(rule.right):
            own, rest = self._sizes[symbol], self._sizes_of(rule.right[position + 1 :])
            share = dice.pick(
                [n for n in range(size + 1) if own & _only(n) and rest & _only(size - n)]
            )
            shares.append((symbol, share))
            size -= share
        return shares

    def _sizes_of(self, form: Form) -> int:
        sizes = _only(0)
        for symbol in form:
            sizes = _sums(sizes, self._sizes[symbol])
        return sizes
