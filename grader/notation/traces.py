"""The steps of a predictive parser, however the lecturer lays them out."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from pydantic import JsonValue

from grader.engine.predictive import Step
from grader.errors import Unreadable
from grader.grammar import END, Form, Grammar, Production, Symbol, terminal
from grader.notation.entries import RuleReader
from grader.notation.json_documents import unwrapped
from grader.notation.symbols import Vocabulary
from grader.notation.text import Span, cite
from grader.notation.trace_layouts import RawStep, raw_steps

Keyword = Literal["match", "accept", "error"]
Action = Production | Keyword | None

_NO_ACTION = re.compile(r"(?i)[-—–]*+|~|null|start|init(?:ial(?:i[sz]e| \w++)?)?|begin")
_KEYWORDS: dict[Keyword, re.Pattern[str]] = {
    "accept": re.compile(
        r"(?i)(?:(?:input|string|parse|parsing) )?(?:is )?"
        r"(?:accept(?:ed|s)?|acc|success(?:ful)?|done|finish(?:ed)?|complete)\b|[✓✔]"
    ),
    "error": re.compile(
        r"(?i)(?:(?:input|string|parse|parsing|syntax) )?(?:is )?"
        r"(?:error|err|reject(?:ed|s)?|fail(?:ed|s|ure)?|mismatch|stuck|no (?:rule|entry|match))\b"
        r"|[✗✘]"
    ),
    "match": re.compile(r"(?i)(?:match(?:e[sd]|ing)?|terminal|pop|consume|scan|advance|shift)\b"),
}
_PUSH = re.compile(r"(?i)(?:pop\b.{0,80}?)?\bpush\b")
_VERB = re.compile(
    r"(?i)(?:(?:output|predict|expand|apply|use|using|derive|produce|by|with)\b[: ]*+"
    r"|(?:rule|production)\b[: ]*+|M\[.{1,80}?\] *+[=:] *+)++"
)
_COMMA = re.compile(",")


def read_trace(answer: JsonValue, grammar: Grammar) -> tuple[Step, ...]:
    """Read a trace: top of the stack first, no end markers, each action on the row it acts on."""
    vocabulary = Vocabulary(grammar)
    rows = _without_blank_rows(raw_steps(unwrapped(answer)))
    stacks = [_symbols(row.stack, vocabulary) for row in rows]
    inputs = [_symbols(row.input, vocabulary) for row in rows]
    if rows and grammar.start in inputs[0] and grammar.start not in stacks[0]:
        stacks, inputs = inputs, stacks
        rows = [row._replace(stack=row.input, input=row.stack) for row in rows]
    if _has_top_on_the_right(stacks, rows, grammar):
        stacks = [stack[::-1] for stack in stacks]
    stacks = [
        _unmarked(form, row.stack, vocabulary) for form, row in zip(stacks, rows, strict=True)
    ]
    inputs = [
        _unmarked(form, row.input, vocabulary) for form, row in zip(inputs, rows, strict=True)
    ]
    inputs = [tuple(_as_input(symbol, vocabulary) for symbol in form) for form in inputs]
    actions = _ActionReader(vocabulary).read(rows, stacks)
    steps = list(map(Step, stacks, inputs, actions))
    return tuple(_without_verdict_row(steps, rows))


def _without_blank_rows(rows: list[RawStep]) -> list[RawStep]:
    """Without end markers, the row on which the parser accepts is blank, and stays."""
    filled = [row for row in rows if row.stack.text or row.input.text or row.action.text]
    if filled and rows[-1] is not filled[-1] and "$" not in filled[-1].stack.text:
        has_ended = any(_KEYWORDS[end].match(filled[-1].action.text) for end in ("accept", "error"))
        return filled if has_ended else [*filled, rows[-1]]
    return filled


def _without_verdict_row(steps: list[Step], rows: list[RawStep]) -> list[Step]:
    """Join a last row that only says "accept" or "error" to the row that it speaks of."""
    if len(steps) < 2:
        return steps
    *earlier, before, last = steps
    is_bare = not rows[-1].stack.text and not rows[-1].input.text
    repeats = last[:2] == before[:2] or (is_bare and last.action == "error")
    if repeats and {before.action, last.action} in ({None, "accept"}, {None, "error"}):
        return [*earlier, before._replace(action=before.action or last.action)]
    return steps


def _symbols(cell: Span, vocabulary: Vocabulary) -> Form:
    text = cell.text
    if text in ("-", "—", "–", "∅") and not vocabulary.has_terminal("-"):
        return ()
    if text[:1] + text[-1:] == "[]" and not vocabulary.uses("["):
        cell = cell.cut(1, len(text) - 1)
    parts = [cell] if vocabulary.uses(",") else cell.split(_COMMA)
    return tuple(s for part in parts for s in vocabulary.form(part, ending=True, keep_unknown=True))


def _as_input(symbol: Symbol, vocabulary: Vocabulary) -> Symbol:
    return (vocabulary.member(symbol.name) or symbol) if symbol.is_nonterminal else symbol


def _unmarked(form: Form, cell: Span, vocabulary: Vocabulary) -> Form:
    form = form[:-1] if form[-1:] == (END,) else form
    if END in form and not vocabulary.has_terminal("$"):
        raise cell.error(
            f"In {cite(cell.text)} the end marker is out of place. It stands at the bottom of the "
            f"stack and at the end of the input, and columns are kept apart with |."
        )
    return tuple(terminal("$") if symbol == END else symbol for symbol in form)


def _has_top_on_the_right(stacks: list[Form], rows: list[RawStep], grammar: Grammar) -> bool:
    """The top is away from the end marker. Without markers, it is the end that changes."""
    sides = [
        (stack[0] == END, row.stack)
        for stack, row in zip(stacks, rows, strict=True)
        if stack and (stack[0] == END) != (stack[-1] == END)
    ]
    for side, cell in sides:
        if side != sides[0][0]:
            raise cell.error(
                "The end marker has moved to the other end of the stack. Keep the top of the "
                "stack on the same side in every step."
            )
    if sides:
        return sides[0][0]
    return _signs_of_top([stack[::-1] for stack in stacks], grammar) > _signs_of_top(
        stacks, grammar
    )


def _signs_of_top(stacks: list[Form], grammar: Grammar) -> tuple[int, int]:
    """Count the steps that change only the first symbol, and those that push one of its rules."""
    kept = pushed = 0
    for stack, following in pairwise(stacks):
        added = len(following) - len(stack) + 1
        if stack and added >= 0 and following[added:] == stack[1:]:
            kept += 1
            pushed += Production(stack[0], following[:added]) in grammar.numbers
    return kept, pushed


class _ActionReader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._rules = RuleReader(vocabulary)
        self._grammar = vocabulary.grammar

    def read(self, rows: Sequence[RawStep], stacks: Sequence[Form]) -> list[Action]:
        """An action stands on the row that it acts on or, throughout, on the row it produces."""
        tops = [stack[0] if stack else END for stack in stacks]
        if len(rows) > 1 and _NO_ACTION.fullmatch(rows[0].action.text):
            is_verdict = self._keyword(rows[-1].action, tops[-1]) in ("accept", "error")
            moved = [*rows[1:-1], rows[0], rows[-1]] if is_verdict else [*rows[1:], rows[0]]
            if self._count_fitting(moved, tops) > self._count_fitting(rows, tops):
                rows = moved
        return self._actions(rows, tops)

    def _count_fitting(self, rows: Sequence[RawStep], tops: Sequence[Symbol]) -> int:
        """Count the actions that speak of the symbol on top, whether or not they are right."""
        return sum(
            action.left == top and action in self._grammar.numbers
            if isinstance(action, Production)
            else action == "match" and top.is_terminal
            for action, top in zip(self._actions(rows, tops), tops, strict=True)
        )

    def _actions(self, rows: Sequence[RawStep], tops: Sequence[Symbol]) -> list[Action]:
        digits_are_sides = self._rules.digits_are_sides(
            (_without_verb(row.action), top)
            for row, top in zip(rows, tops, strict=True)
            if top.is_nonterminal and row.action.text and not self._keyword(row.action, top)
        )
        return [
            self._action(row.action, top, digits_are_sides and not row.action_is_number)
            for row, top in zip(rows, tops, strict=True)
        ]

    def _keyword(self, text: Span, top: Symbol) -> Keyword | None:
        keyword = next((key for key, words in _KEYWORDS.items() if words.match(text.text)), None)
        if keyword and self._rules.own(text, top):
            return None
        if keyword == "match" and top == END and re.fullmatch(r"\w+ *\(?\$\)?", text.text):
            return "accept"
        return keyword

    def _action(self, text: Span, top: Symbol, digits_are_sides: bool) -> Action:
        rules = self._rules
        is_side = rules.vocabulary.has_terminal(text.text) and rules.own(text, top)
        if (_NO_ACTION.fullmatch(text.text) and not is_side) or _PUSH.match(text.text):
            return None
        keyword = None if self._is_whole_rule(text, top) else self._keyword(text, top)
        if keyword == "match" and top.is_nonterminal and text.text.lower().startswith("pop"):
            return Production(top, ())
        if keyword:
            return keyword
        if top.is_terminal and rules.vocabulary.member(text.text) == top:
            return "match"
        left = top if top.is_nonterminal else self._grammar.start
        text = (
            text if rules.own(text, left) or self._is_whole_rule(text, top) else _without_verb(text)
        )
        rule = rules.rule(text, left, digits_are_sides)
        is_named = rules.number(text) is not None or self._is_whole_rule(text, top)
        if not text.text or not (is_named or all(map(rules.vocabulary.knows, rule.right))):
            raise text.error(
                f"{cite(text.text)} is not an action. Write a rule such as A -> x B, or match, "
                "accept or error, or leave the action out."
            )
        return rule

    def _is_whole_rule(self, text: Span, top: Symbol) -> bool:
        try:
            return self._rules.headed(text, top) is not None
        except Unreadable:
            return False


def _without_verb(text: Span) -> Span:
    verb = _VERB.match(text.text)
    return text.cut(verb.end()) if verb else text
