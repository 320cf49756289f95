"""Layering an expression grammar by precedence, so that every string keeps one tree.

A rule of E is *open* on a side where E itself stands at that end: E -> E + E on both, E -> - E
on the right. A tree groups as the precedence says when, for each operator, every rule open to the
right along the right edge of its left operand binds at least as tightly, and likewise mirrored.
A layer is E with a least rank for each of its two edges. Two bounds rather than one keep strings
such as `a * not b`, where a loose prefix operator follows a tight infix one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from grader.engine.graphs import reachable
from grader.engine.precedence import JUXTAPOSITION, Fixity, Level, Precedence, PrecedenceError
from grader.engine.rewriting import Draft, Rewriting, TooLarge
from grader.engine.useful import nullable, trim
from grader.grammar import Form, Grammar, Production, Symbol
from grader.grammar.printing import show_production

_EFFECTS = {
    "left": "{0} is the layer for {1}. It repeats on the left, so a chain groups to the left.",
    "right": "{0} is the layer for {1}. It repeats on the right, so a chain groups to the right.",
    "nonassoc": "{0} is the layer for {1}. It repeats on neither side, so there are no chains.",
    "prefix": "{0} is the layer for {1} before an operand.",
    "postfix": "{0} is the layer for {1} after an operand.",
}


@dataclass(frozen=True)
class Layering:
    """`flat` is the grammar that was layered. `operations` are the rules that apply an operator.

    Where the question's grammar was partly layered already, `flat` may have more strings than it.
    The layered grammar has those of `flat`, less any that chain nonassoc operators.
    """

    flat: Grammar
    rewriting: Rewriting
    operations: frozenset[Production]


class _Operator(NamedTuple):
    symbol: Symbol
    fixity: Fixity
    rank: int


Bounds = tuple[int, int]
Alternative = tuple[Form, Bounds | None, Bounds | None]
"""A right side, with the layers of its left and right operands where it is open."""


def layer(grammar: Grammar, precedence: Precedence) -> Layering:
    """Layer each nonterminal that has operators; raise PrecedenceError or TooLarge."""
    draft = Draft(grammar)
    draft.drop_useless()
    _spell_out_operators(draft, precedence)
    _merge_layers(draft, precedence)
    flat = draft.grammar()
    operators = {
        left: _operators(flat, left, precedence)
        for left in flat.nonterminals
        if _has_operator(left, draft.rules[left], precedence)
    }
    _check_all_used([each for own in operators.values() for each in own.values()], precedence)
    operations: set[Production] = set()
    for left, own in operators.items():
        operations |= _Layers(draft, left, own, precedence).write()
    return Layering(flat, draft.finish(), frozenset(operations))


def layer_as_written(grammar: Grammar) -> Rewriting | None:
    """Layer by a made-up precedence: infix operators as written, then prefix, then postfix."""
    found: dict[Fixity, dict[Symbol, None]] = {"infix": {}, "prefix": {}, "postfix": {}}
    for left, right in trim(grammar).productions:
        if (fixity := _fixity(left, right)) and (names := _names(right)):
            found[fixity].setdefault(names[0])
    levels = [
        Level("left" if fixity == "infix" else fixity, (operator,))
        for fixity, operators in found.items()
        for operator in operators
    ]
    try:
        return layer(grammar, Precedence(tuple(levels))).rewriting if levels else None
    except (PrecedenceError, TooLarge):
        return None


def _fixity(left: Symbol, right: Form) -> Fixity | None:
    if len(right) < 2:
        return None
    if right[0] == left:
        return "infix" if right[-1] == left else "postfix"
    return "prefix" if right[-1] == left else None


def _names(right: Form) -> list[Symbol]:
    """List what the precedence may call a rule by."""
    is_juxtaposition = len(right) == 2 and not any(symbol.is_terminal for symbol in right)
    return [JUXTAPOSITION] if is_juxtaposition else [x for x in right if x.is_terminal]


def _has_operator(left: Symbol, forms: Sequence[Form], precedence: Precedence) -> bool:
    listed = set(precedence.operators)
    return any(_fixity(left, form) and listed.intersection(_names(form)) for form in forms)


def _spell_out_operators(draft: Draft, precedence: Precedence) -> None:
    """Turn E -> E Op E with Op -> + | * into a rule for each operator."""
    listed = set(precedence.operators)
    classes = {
        left: forms
        for left, forms in draft.rules.items()
        if all(len(form) == 1 and form[0].is_terminal for form in forms)
        and any(form[0] in listed for form in forms)
    }

    def spelt(form: Form) -> Iterator[Form]:
        return product(*([own[0] for own in classes.get(x, [(x,)])] for x in form))

    for left, forms in list(draft.rules.items()):
        if any(symbol in classes for form in forms for symbol in form):
            reason = f"Give each operator of {left.name} a rule of its own."
            draft.change(reason, {left: (new for form in forms for new in spelt(form))})
    draft.drop_useless()


def _merge_layers(draft: Draft, precedence: Precedence) -> None:
    """Undo the layers that a grammar already has, as in E -> E + E | T and T -> T * F | F."""
    below = {
        left: reachable([left], lambda x: (f[0] for f in draft.rules.get(x, ()) if len(f) == 1))
        for left in draft.rules
    }
    listed = set(precedence.operators)

    def operands(left: Symbol, form: Form, top: Symbol) -> Form:
        """Put `top` for the operands at the ends of a rule of `left` that has an operator."""
        if len(form) < 2 or not listed.intersection(_names(form)):
            return form
        first, last = (x.is_nonterminal and x in below[top] for x in (form[0], form[-1]))
        if form[0].is_terminal and form[-1].is_terminal:
            return form
        return (top if first else form[0], *form[1:-1], top if last else form[-1])

    bearers = [
        left
        for left, forms in draft.rules.items()
        if _has_operator(left, [operands(left, form, left) for form in forms], precedence)
    ]
    merged: set[Symbol] = set()
    for top in sorted(bearers, key=lambda left: -len(below[left])):
        if top in merged:
            continue
        inner = [x for x in below[top] if x.is_nonterminal]
        family = [x for x in inner if any(y in below[x] for y in bearers)]
        merged.update(family)
        forms = [
            operands(left, form, top)
            for left in family
            for form in draft.rules[left]
            if len(form) != 1 or form[0] not in family
        ]
        draft.change(f"Start from one nonterminal, {top.name}, with every operator.", {top: forms})
    draft.drop_useless()


def _operators(flat: Grammar, left: Symbol, precedence: Precedence) -> dict[Form, _Operator]:
    if left in nullable(flat):
        raise PrecedenceError(
            f"{left.name} can vanish, so an operand may be empty and no precedence can say how a "
            "string groups."
        )
    rules = flat.alternatives[left]
    infix = {x for rule in rules if _fixity(*rule) == "infix" for x in _names(rule.right)}
    operators = {}
    for rule in rules:
        if fixity := _fixity(*rule):
            operators[rule.right] = _operator(rule, fixity, precedence, infix)
            size = len(rule.right)
            longer = (
                other for other in rules if other != rule and other.right[:size] == rule.right
            )
            if fixity == "prefix" and (other := next(longer, None)):
                raise PrecedenceError(
                    f"Levels cannot settle the choice between {show_production(rule)} and "
                    f"{show_production(other)}. Leave out the precedence, and any unambiguous "
                    "grammar for the language is right."
                )
    return operators


def _operator(
    rule: Production, fixity: Fixity, precedence: Precedence, infix: set[Symbol]
) -> _Operator:
    """As in yacc, left, right and nonassoc also rank an operator whose only use is unary."""
    names = _names(rule.right)
    for symbol in names:
        rank = precedence.rank(symbol, fixity)
        if rank is None and symbol not in infix:
            rank = precedence.rank(symbol, "infix")
        if rank is not None:
            return _Operator(symbol, fixity, rank)
    if not names:
        raise PrecedenceError(f"{show_production(rule)} has no operator to give a level to.")
    line = f"{'left' if fixity == 'infix' else fixity} {names[0].name}"
    raise PrecedenceError(
        f'The operator in {show_production(rule)} has no level. Add a line such as "{line}".'
    )


def _check_all_used(operators: Sequence[_Operator], precedence: Precedence) -> None:
    used = {operator.rank for operator in operators}
    symbols = {operator.symbol for operator in operators}
    for rank, level in enumerate(precedence.levels):
        if rank not in used:
            symbol = level.operators[0]
            shape = {"prefix": "E -> {} E", "postfix": "E -> E {}"}.get(
                level.grouping, "E -> E {} E"
            )
            example = "E -> E E" if symbol == JUXTAPOSITION else shape.format(symbol.name)
            use = "in that way" if symbol in symbols else "as an operator"
            raise PrecedenceError(
                f'No rule uses "{symbol.name}" {use}, as {example} would, so its level cannot be '
                "honoured."
            )


class _Layers:
    """The layers of one nonterminal, with equal ones merged and each built on the next."""

    def __init__(
        self,
        draft: Draft,
        top: Symbol,
        operators: Mapping[Form, _Operator],
        precedence: Precedence,
    ) -> None:
        self._draft = draft
        self._top = top
        self._forms = draft.rules[top]
        self._operators = operators
        self._levels = precedence.levels

    def write(self) -> set[Production]:
        """Put the layers in the draft, and return the rules that apply an operator."""
        layers = self._distinct()
        order = sorted(layers, key=lambda bounds: (-len(layers[bounds]), bounds))
        names: dict[Bounds, Symbol] = {}
        for bounds in order:
            (only, *_), *others = layers[bounds]
            if not names:
                names[bounds] = self._top
            elif not others and len(only) == 1 and only[0].is_nonterminal:
                names[bounds] = only[0]
            else:
                names[bounds] = self._draft.fresh(self._top, primed=False)
        operations = set()
        for bounds in order:
            left, whole = names[bounds], set(layers[bounds])
            if [((left,), None, None)] == layers[bounds]:
                continue
            inner = next((other for other in order if set(layers[other]) < whole), None)
            own = [each for each in layers[bounds] if inner is None or each not in layers[inner]]
            forms = {self._form(each, names): self._operators.get(each[0]) for each in own}
            operations |= {Production(left, form) for form, used in forms.items() if used}
            reason = self._reason(left, [used for used in forms.values() if used])
            self._draft.change(reason, {left: [*forms, *([(names[inner],)] if inner else [])]})
        return operations

    def _alternatives(self, bounds: Bounds) -> Iterator[Alternative]:
        for form in self._forms:
            if form not in self._operators:
                yield form, None, None
                continue
            _, fixity, rank = self._operators[form]
            grouping = self._levels[rank].grouping
            before = None if fixity == "prefix" else (bounds[0], rank + (grouping != "left"))
            after = None if fixity == "postfix" else (rank + (grouping != "right"), bounds[1])
            if (not before or rank >= bounds[0]) and (not after or rank >= bounds[1]):
                yield form, before, after

    def _distinct(self) -> dict[Bounds, list[Alternative]]:
        """Merge the layers that have the same rules, by partition refinement."""
        if len(self._levels) ** 2 * len(self._forms) > 50_000:
            raise TooLarge
        found = reachable(
            [(0, 0)], lambda b: (x for _, *xs in self._alternatives(b) for x in xs if x)
        )
        rules = {bounds: list(self._alternatives(bounds)) for bounds in found}
        leader = dict.fromkeys(rules, (0, 0))
        while True:
            layers: dict[tuple[Alternative, ...], Bounds] = {}
            refined = {}
            for bounds, own in rules.items():
                key = tuple((form, x and leader[x], y and leader[y]) for form, x, y in own)
                refined[bounds] = layers.setdefault(key, bounds)
            if refined == leader:
                return {bounds: list(key) for key, bounds in layers.items()}
            leader = refined

    @staticmethod
    def _form(alternative: Alternative, names: Mapping[Bounds, Symbol]) -> Form:
        form, before, after = alternative
        if before:
            form = (names[before], *form[1:])
        return (*form[:-1], names[after]) if after else form

    def _reason(self, left: Symbol, operators: Sequence[_Operator]) -> str:
        if not operators:
            return f"{left.name} has the operands that no operator can split."
        levels: dict[int, dict[str, None]] = {}
        for symbol, _, rank in sorted(operators, key=lambda operator: operator.rank):
            levels.setdefault(rank, {})[symbol.name] = None
        return " ".join(
            _EFFECTS[self._levels[rank].grouping].format(left.name, " and ".join(names))
            for rank, names in levels.items()
        )
