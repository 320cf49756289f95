"""Explaining a string that only one of two grammars derives.

Messages speak only of strings and of the student's own rules, so they are safe at `hints` even
where the reference is a hidden model answer.
"""

from collections.abc import Sequence

from grader.engine.earley import Stuck, parse, stuck_at
from grader.engine.grouping import enclosing
from grader.engine.trees import Tree, as_lists, derivation
from grader.engine.useful import shortest_yields, trim
from grader.equivalence import Comparison
from grader.grammar import END, Form, Grammar, Symbol
from grader.grammar.printing import show_form, show_production, show_string
from grader.result import Feedback

_FORMS_SHOWN = 10
_SYMBOLS_SHOWN = 24
_CHOICES_SHOWN = 8


def explain_difference(
    reference: Grammar, answer: Grammar, comparison: Comparison, *, original: bool
) -> Feedback:
    """`original` says that the student was shown `reference`."""
    string = comparison.counterexample or ()
    if comparison.only_in == "answer":
        return _extra(reference, answer, string, original)
    stuck = stuck_at(answer, string)
    quoted = quote(string)
    if original:
        opening = f"The original grammar derives {quoted}, but yours cannot."
    else:
        opening = f"The language asked for contains {quoted}, but your grammar cannot derive it."
    at, cause = _why_stuck(answer, string, stuck)
    whose = "The original grammar" if original else "The model answer"
    return Feedback(
        code="language_differs",
        message=f"{opening} {cause}",
        at=at.name,
        witness=show_string(string),
        explanation=f"{whose} derives it: {_derived(_tree(reference, string), string)}.",
    )


def quote(string: Form) -> str:
    return f'"{show_string(string)}"' if string else "the empty string"


def show_derivation(forms: Sequence[Form]) -> str:
    """Join forms by =>, leaving out the middle of a long derivation or a long form."""
    if len(forms) > _FORMS_SHOWN:
        return f"{show_derivation(forms[:4])} => … => {show_derivation(forms[-3:])}"
    half = _SYMBOLS_SHOWN // 2
    return " => ".join(
        show_form(form)
        if len(form) <= _SYMBOLS_SHOWN + 1
        else f"{show_form(form[:half])} … {show_form(form[-half:])}"
        for form in forms
    )


def _tree(grammar: Grammar, string: Form) -> Tree:
    tree = parse(grammar, string)
    if tree is None:
        raise AssertionError("the parser does not confirm a counterexample")
    return tree


def _derived(tree: Tree, string: Form) -> str:
    forms = derivation(tree)
    return show_derivation(forms if forms[-1] == string else [*forms, string])


def _extra(reference: Grammar, answer: Grammar, string: Form, original: bool) -> Feedback:
    tree = _tree(answer, string)
    matched = stuck_at(trim(reference), string).matched
    position = min(matched, len(string) - 1)
    maker = enclosing(tree, (position, position + 1))
    rule = show_production(maker.production)
    if not string:
        cause = f"Check whether {tree.symbol.name} should be able to vanish."
    elif matched == len(string):
        cause = f"The string stops too early. Its last terminal comes from your rule {rule}."
    else:
        cause = (
            f"No string of the language starts with {quote(string[: matched + 1])}. That "
            f"{'last ' if matched else ''}{quote(string[matched : matched + 1])} comes from your "
            f"rule {rule}."
        )
    other = "the original grammar does not" if original else "it is not in the language asked for"
    return Feedback(
        code="language_differs",
        message=(
            f"Your grammar derives {quote(string)}, but {other}. Your derivation is "
            f"{_derived(tree, string)}. {cause}"
        ),
        at=maker.symbol.name,
        witness=show_string(string),
        trees=[as_lists(tree)],
    )


def _why_stuck(answer: Grammar, string: Form, stuck: Stuck) -> tuple[Symbol, str]:
    """Name the nonterminal to look at, and say what stops the derivation there."""
    forms, matched = stuck.derivation, stuck.matched
    rest = forms[-1][matched:]
    yields = shortest_yields(answer)
    last_rewritten = answer.start
    if len(forms) > 1:
        last_rewritten = next(symbol for symbol in forms[-2] if symbol.is_nonterminal)
    reached = f"You get as far as {show_derivation(forms)}"
    if matched < len(string):
        at = rest[0] if rest and rest[0].is_nonterminal else last_rewritten
        needed, offered = quote(string[matched : matched + 1]), _choices(stuck.expected)
        if not matched:
            can = f"can only start with {offered}" if offered else "never start with a terminal"
            return at, f"It starts with {needed}, and your derivations {can}."
        can = f"only {offered} can come next" if offered else "nothing more can come"
        return at, f"{reached}. After {quote(string[:matched])} you need {needed}, but {can}."
    if not string:
        return answer.start, f"No rule lets {answer.start.name} vanish."
    if endless := [x for x in rest if x.is_nonterminal and x not in yields]:
        return endless[
            0
        ], f"{reached}, and then no derivation from {endless[0].name} ever finishes."
    blocker = next((x for x in rest if x.is_terminal or yields[x][0]), None)
    if blocker is None:  # The derivation was cut short.
        return last_rewritten, "Your grammar can only derive it as the start of a longer string."
    if blocker.is_terminal:
        return last_rewritten, f"{reached}, but then {quote((blocker,))} is left over."
    return blocker, f"{reached}, but then {blocker.name} is left over, and it cannot vanish."


def _choices(expected: frozenset[Symbol]) -> str:
    names = [quote((symbol,)) for symbol in sorted(expected - {END})]
    if len(names) > _CHOICES_SHOWN:
        return ", ".join(names[:_CHOICES_SHOWN]) + " or some others"
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
