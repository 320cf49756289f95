"""Climbing the ladder until a rung decides."""

from functools import lru_cache

from grader.equivalence.binary import binary_form
from grader.equivalence.canonical import Rules, useful_rules
from grader.equivalence.diagrams import ExactSearch
from grader.equivalence.verdict import DEFAULT_LENGTH, MIN_LENGTH, Comparison, check_length
from grader.grammar import Grammar, terminal


def compare_grammars(
    reference: Grammar, answer: Grammar, *, length: int | None = None, proofs: bool = True
) -> Comparison:
    length = DEFAULT_LENGTH if length is None else length
    check_length(length)
    return compare_rules(useful_rules(reference), useful_rules(answer), length, proofs)


@lru_cache(maxsize=256)
def compare_rules(reference: Rules, answer: Rules, length: int, proofs: bool) -> Comparison:
    if proofs and reference == answer:
        return Comparison("proved", "same rules")
    search = ExactSearch(binary_form(reference), binary_form(answer), 300_000)
    if found := search.advance(max(length, MIN_LENGTH)):
        word, ours = found
        side = "reference" if ours else "answer"
        return Comparison("different", "exact", len(word), tuple(map(terminal, word)), side)
    checked = search.checked_length
    return Comparison("bounded", "exact", checked, conclusive=checked >= MIN_LENGTH)
