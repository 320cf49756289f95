"""The made-up work that the rush hands in. Everything here is seeded."""

import json
import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from random import Random

from pydantic import JsonValue

import grader
from benchmarks.costly import costly_pairs
from benchmarks.rush_servers import HOMEWORK
from service.demo import mistakes
from service.demo.students import Answers, made_up_attempts

_TERMINALS = ["(", ")", "+", "*", "int", "$"]
_OF_SUMS = ["id", "+", "(", ")"]


def rush(students: range) -> list[tuple[str, Answers]]:
    """Give the students' attempts, mixed, with each student's own in order."""
    attempts = {f"s{number}": made_up_attempts(number) for number in students}
    turns = [student for student, own in attempts.items() for _ in own]
    Random(0).shuffle(turns)
    return [(student, attempts[student].pop(0)) for student in turns]


def repeated_shares(work: list[tuple[str, Answers]]) -> tuple[float, float]:
    """Give the shares of answers, and of whole submissions, seen before letter for letter."""
    single = [json.dumps(pair) for _, answers in work for pair in answers.items()]
    whole = [json.dumps(answers) for _, answers in work]
    return 1 - len(set(single)) / len(single), 1 - len(set(whole)) / len(whole)


def distinct_work() -> Iterator[Answers]:
    """Yield work in which no answer has the content of any before it, however spelt."""
    dice, seen = Random(0), set[int]()
    makers: dict[str, Callable[[Random], JsonValue]] = {
        "first": partial(_sets, "first"),
        "follow": partial(_sets, "follow"),
        "table": _table,
        "trace": _trace,
        "rewrite": _grammar,
    }

    def unseen(question: str) -> JsonValue:
        while True:
            answer = makers[question](dice)
            if (key := hash(json.dumps([question, answer], sort_keys=True))) not in seen:
                seen.add(key)
                return answer

    while True:
        yield {question: unseen(question) for question in makers}


def _sets(question: str, dice: Random) -> JsonValue:
    sets = {name: set(members) for name, members in mistakes.sets(question, None, dice).items()}
    for _ in range(dice.randint(1, 6)):
        sets[dice.choice("EXTY")] ^= {dice.choice(_TERMINALS)}
    return {name: [*sorted(members)] for name, members in sets.items()}


def _table(dice: Random) -> JsonValue:
    cells = mistakes.table(mistakes.sets("follow", None, dice), None, dice)
    for row in dice.choices("EXTY", k=dice.randint(1, 6)):
        cells[row][dice.choice(_TERMINALS)] = dice.choice(sorted(cells[row].values()))
    return {row: {**entries} for row, entries in cells.items()}


def _trace(dice: Random) -> JsonValue:
    rows = [[*row] for row in mistakes.trace(None, dice)]
    dice.choice(rows)[0] = " ".join(dice.choices([*"EXTY", "int", "*"], k=5)) + " $"
    return [[*row] for row in rows]


def _grammar(dice: Random) -> JsonValue:
    slip = " ".join(dice.choices(_OF_SUMS, k=8))
    return f"E -> T R\nR -> + T R | {slip}\nT -> id | ( E )"


def costliest_work() -> tuple[str, float, Iterator[Answers]]:
    """Find the rewriting that takes longest to mark. Give its name, its seconds and variations."""
    assignment = grader.load_assignment(grader.read_document(HOMEWORK.read_bytes()))

    def varied(rules: str, number: int) -> Answers:
        """Add a rule that spells out `number`, so that nothing remembered helps."""
        terms = ["id" if digit == "0" else "( id )" for digit in f"{number:012b}"]
        return {"rewrite": f"{rules}\nE -> ( {' + '.join(terms)} )"}

    def seconds(rules: str) -> float:
        started = time.process_time()
        grader.grade(assignment, varied(rules, 0))
        return time.process_time() - started

    grammars = dict(_costly_grammars())
    costs = {name: seconds(rules) for name, rules in grammars.items()}
    name = max(costs, key=costs.__getitem__)
    return name, costs[name], (varied(grammars[name], number) for number in count(1))


def _costly_grammars() -> Iterator[tuple[str, str]]:
    """Graft the grammars that exhaust the comparison on to a right answer, and add one more."""
    for name, _, answer in costly_pairs():
        if ";" not in name:
            grafted = re.sub(
                r"\b[a-z]\d*\b", lambda old: _OF_SUMS[sum(old[0].encode()) % 4], answer
            )
            yield name, f"E -> T R | S\nR -> + T R | ε\nT -> id | ( E )\n{grafted}"
    yield "252 tangled rules for the right language", tangled_sums()


def tangled_sums() -> str:
    """Write the homework's sums so ambiguously that only the exact sets can compare them."""
    dice, names = Random(0), ["E", *(f"N{number}" for number in range(27))]
    shapes = ["( {} )", "id + {}", "( {} ) + {}", *["( {} + {} ) + {} + ( {} ) + {}"] * 5]
    rules = (
        f"{name} -> id | " + " | ".join(shape.format(*dice.choices(names, k=5)) for shape in shapes)
        for name in names
    )
    return "\n".join(rules)


def largest_work() -> Iterator[Answers]:
    """Yield work in which four answers are near the limit of 200,000 characters or 2,000 steps."""
    for number in count():
        dice = Random(number)
        sets: JsonValue = {name: [*dice.choices(_TERMINALS, k=13_000)] for name in "EXTY"}
        rows = dice.choices(mistakes.trace(None, dice), k=2_000)
        table = "M[X, +] = X -> + E\n" * (10_000 - number % 1_000)
        yield {"first": sets, "follow": sets, "table": table, "trace": [[*row] for row in rows]}
