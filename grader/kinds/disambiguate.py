"""The kind `disambiguate`: the same language, one tree a string, grouped as the precedence says."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field

from grader.engine.earley import Recognizer, WorkLimitReached, parse_trees
from grader.engine.grouping import Stretch, enclosing, stretches, subexpressions
from grader.engine.layering import Layering, layer, layer_as_written
from grader.engine.precedence import PrecedenceError
from grader.engine.rewriting import Rewriting, TooLarge
from grader.engine.samples import covering_strings
from grader.engine.trees import Tree, as_lists
from grader.engine.useful import trim
from grader.equivalence import Comparison, compare_grammars, find_ambiguity
from grader.equivalence.canonical import as_grammar, useful_rules
from grader.errors import QuestionError, Unreadable
from grader.grammar import Form, Grammar
from grader.grammar.printing import show_production, show_string
from grader.kinds.counterexamples import quote
from grader.kinds.grammar_answers import Inspection
from grader.kinds.rewritten import RewritingKeys, RewritingTask
from grader.notation.precedence import read_precedence
from grader.result import Feedback

AMBIGUITY_LENGTH = 16
_ROUNDS = (300, 300, 100, 40, 20)
"""Strings checked with two rules combined, with three, and so on."""
_YARDSTICK_ROUNDS = (60, 60)
_PARSER_WORK = 1_000_000


def _split_lines(value: object) -> object:
    return value.splitlines() if isinstance(value, str) else value


class DisambiguateKeys(RewritingKeys):
    precedence: Annotated[list[str] | None, BeforeValidator(_split_lines)] = Field(
        None, max_length=30, description='Levels, loosest first, such as "left + -".'
    )


class _Flaw(NamedTuple):
    """A string with two trees, or with one that has no node for the subexpression `lost`."""

    string: Form
    trees: Sequence[Tree]
    lost: Stretch | None = None


class DisambiguateTask(RewritingTask[DisambiguateKeys]):
    kind = "disambiguate"
    keys_model = DisambiguateKeys
    already_done = "No ambiguity or wrong grouping was found in the grammar."
    unsolved = (
        "Layering by precedence does not remove this ambiguity, and the task may be impossible: "
        "some languages have only ambiguous grammars."
    )

    def __init__(self, keys: DisambiguateKeys, grammar: Grammar) -> None:
        self._layering: Layering | None = None
        self._forbids_chains = False
        if keys.precedence and trim(grammar).productions:
            self._honour(keys.precedence, grammar)
        super().__init__(keys, grammar)

    @property
    def target(self) -> Grammar:
        if self._layering and self._forbids_chains:
            return self._layering.rewriting.grammar
        return self.grammar

    def statement(self) -> str:
        text = "Rewrite the grammar so that it is unambiguous and derives the same strings"
        if self._forbids_chains:
            text += ", except those that chain nonassoc operators without brackets"
        if self._layering:
            text += ". Its trees must group as the precedence says; the last level binds tightest"
        return text + "."

    def rewritings(self) -> Iterator[Rewriting]:
        if self._layering:
            yield self._layering.rewriting
        elif layered := layer_as_written(self.grammar):
            yield layered

    def diagnose(self, grammar: Grammar, comparison: Comparison) -> list[Feedback]:
        return []

    def inspect(self, grammar: Grammar) -> Inspection:
        ambiguity = find_ambiguity(grammar, AMBIGUITY_LENGTH)
        flaws, finished = [], True
        if ambiguity.witness is not None:
            flaws = [_Flaw(ambiguity.witness, parse_trees(grammar, ambiguity.witness))]
        elif not ambiguity.proved or (self._layering and not self._is_the_layering(grammar)):
            # Samples come from the canonical form, so that names and order cannot sway them.
            samples = covering_strings(as_grammar(useful_rules(grammar)), _ROUNDS)
            flaws, finished = self._flaws(grammar, samples, limit=1)
        if flaws:
            return self._faulty(grammar, flaws[0], is_shortest=ambiguity.witness is not None)
        if not ambiguity.proved and ambiguity.checked_length < AMBIGUITY_LENGTH:
            return Inspection(
                doubt=f"No string up to length {ambiguity.checked_length} has two trees, but your "
                f"grammar is too costly to search up to length {AMBIGUITY_LENGTH}."
            )
        if not finished:
            return Inspection(doubt="Your grammar is too costly to check its trees.")
        return Inspection(remarks=[_no_ambiguity(ambiguity.proved)])

    def _faulty(self, grammar: Grammar, flaw: _Flaw, *, is_shortest: bool) -> Inspection:
        """Of the question's samples, one with two trees counts 2, and one grouped wrongly 1."""
        sampled, finished = self._flaws(grammar, self._yardstick, len(self._yardstick))
        distance = (
            sum(len(each.trees) for each in sampled) if finished else 2 * len(self._yardstick)
        )
        ambiguous = [] if flaw.lost else [_ambiguous(flaw, is_shortest)]
        misgrouped = [each for each in (flaw, *sampled) if each.lost][:1]
        return Inspection([*ambiguous, *map(_grouping, misgrouped)], distance)

    def _honour(self, lines: Sequence[str], grammar: Grammar) -> None:
        try:
            precedence = read_precedence(lines, grammar)
            self._layering = layer(grammar, precedence)
        except (Unreadable, PrecedenceError) as error:
            raise QuestionError("precedence", str(error)) from None
        except TooLarge:
            raise QuestionError(
                "precedence", "There are too many levels and rules to layer."
            ) from None
        self._forbids_chains = any(level.grouping == "nonassoc" for level in precedence.levels)
        comparison = compare_grammars(grammar, self._layering.flat)
        if comparison.counterexample is not None:
            raise QuestionError(
                "precedence",
                "A precedence needs operators that take any expression as an operand, as in "
                f"E -> E + E. This grammar limits its operands: it does not derive "
                f"{quote(comparison.counterexample)}.",
            )

    def _is_the_layering(self, grammar: Grammar) -> bool:
        ours = self._layering and useful_rules(self._layering.rewriting.grammar)
        return ours == useful_rules(grammar)

    @cached_property
    def _yardstick(self) -> list[Form]:
        return covering_strings(self.target, _YARDSTICK_ROUNDS)

    def _flaws(
        self, grammar: Grammar, strings: Sequence[Form], limit: int
    ) -> tuple[list[_Flaw], bool]:
        """Find up to `limit` flaws, and say whether the work allowed was enough."""
        meter = Recognizer(grammar, _PARSER_WORK)
        flaws: list[_Flaw] = []
        try:
            for string in strings:
                if (
                    len(flaws) < limit
                    and meter.accepts(string)
                    and (flaw := self._flaw(grammar, string))
                ):
                    flaws.append(flaw)
        except WorkLimitReached:
            return flaws, False
        return flaws, True

    def _flaw(self, grammar: Grammar, string: Form) -> _Flaw | None:
        trees = parse_trees(grammar, string)
        if len(trees) > 1:
            return _Flaw(string, trees)
        if self._layering is None:
            return None
        intended = subexpressions(
            self._layering.rewriting.grammar, self._layering.operations, string
        )
        lost = intended - {stretch for stretch, _ in stretches(trees[0])}
        return _Flaw(string, trees, min(lost, key=lambda s: (s[1] - s[0], s))) if lost else None


def _no_ambiguity(proved: bool) -> Feedback:
    if proved:
        message = "Your grammar is LL(1) or LR(1), which proves that it is unambiguous."
    else:
        message = (
            f"No string of up to {AMBIGUITY_LENGTH} terminals has two trees in your grammar. "
            "Longer ones were only sampled."
        )
    return Feedback(code="no_ambiguity_found", message=message)


def _ambiguous(flaw: _Flaw, is_shortest: bool) -> Feedback:
    one, other = flaw.trees
    while one.production == other.production:
        pairs = list(zip(one.children, other.children, strict=True))
        if any(mine.width != theirs.width for mine, theirs in pairs):
            break
        one, other = next(pair for pair in pairs if pair[0] != pair[1])
    rule = show_production(one.production)
    if one.production == other.production:
        how = f"Both use {rule}, but they split the string between its symbols differently."
    else:
        how = f"Where they part, one uses {rule} and the other {show_production(other.production)}."
    reach = " No shorter string has two." if is_shortest and flaw.string else ""
    return Feedback(
        code="still_ambiguous",
        message=f"Your grammar has two parse trees for {quote(flaw.string)}. {how}{reach}",
        at=one.symbol.name,
        witness=show_string(flaw.string),
        trees=[as_lists(tree) for tree in flaw.trees],
        explanation=(
            "Choose which of the two trees to keep, and split a nonterminal so that the other "
            "cannot be built."
        ),
    )


def _grouping(flaw: _Flaw) -> Feedback:
    string, (tree,), lost = flaw.string, flaw.trees, flaw.lost or (0, 0)

    def marked(stretch: Stretch) -> str:
        start, end = stretch
        inside = f"«{show_string(string[start:end])}»"
        return " ".join(
            filter(None, [show_string(string[:start]), inside, show_string(string[end:])])
        )

    node = enclosing(tree, lost)
    crossing = (
        (start, end)
        for (start, end), _ in stretches(tree)
        if start < lost[0] < end < lost[1] or lost[0] < start < lost[1] < end
    )
    instead = next(crossing, None)
    yours = f"groups it as {marked(instead)}" if instead else "has no node for the marked part"
    return Feedback(
        code="wrong_grouping",
        message=(
            f"By the precedence, {quote(string)} groups as {marked(lost)}, but your tree {yours}. "
            f"Look at your rule {show_production(node.production)}, which splits that part."
        ),
        at=node.symbol.name,
        witness=show_string(string),
        trees=[as_lists(tree)],
        explanation=(
            "Give each level a nonterminal, with the loosest nearest to the start symbol. A rule "
            "that repeats on its left groups to the left; on its right, to the right."
        ),
    )
