"""How often a misconception is named, and how seldom a stray slip is. `-s` prints the figures."""

import random

import pytest

from tests.textbook import Student, codes, graded, useful_text

MISCONCEPTIONS = {
    "first": [
        "end_marker_in_first",
        "epsilon_missing_from_first",
        "epsilon_wrongly_in_first",
        "stopped_at_nullable",
        "nonterminal_in_set",
        "not_iterated",
    ],
    "follow": [
        "epsilon_in_follow",
        "end_marker_missing",
        "stopped_at_nullable",
        "follow_not_inherited",
        "not_iterated",
    ],
    "ll1_table": [
        "follow_entries_missing",
        "end_marker_missing",
        "conflict_dropped",
        "stopped_at_nullable",
    ],
}
EVERYWHERE_ONLY = {"not_iterated", "end_marker_missing"}
GRAMMARS = 130
ANSWERS_EACH = 5


def diagnoses(text, kind, answer):
    return set(codes(graded(text, ({"kind": kind}, answer)))) - {"missing", "extra"}


def misconceived_answers(rng, text, kind):
    """Yield wrong answers made with one or two misconceptions, each of which leaves a mark."""
    rules = len(Student(text).rules)
    for _ in range(8 * ANSWERS_EACH):
        held = {
            code: None if code in EVERYWHERE_ONLY or rng.random() < 0.5 else rng.randrange(rules)
            for code in rng.sample(MISCONCEPTIONS[kind], rng.choice([1, 2]))
        }
        answer = Student(text, held).answer(kind)
        fewer = ({c: site for c, site in held.items() if c != code} for code in held)
        if all(Student(text, each).answer(kind) != answer for each in fewer):
            yield held, answer


def slipped_answer(rng, text, kind):
    """Add or remove one terminal in a set, or one rule in a cell."""
    student = Student(text)
    answer = student.answer(kind)
    left, right = rng.choice(student.rules)
    members, member = answer[left], rng.choice(student.terminals)
    if kind == "ll1_table":
        members, member = members.setdefault(member, []), " ".join(right) or "ε"
    members[:] = sorted(set(members) ^ {member})
    return answer


def entries(answer):
    return {
        (key, column, member)
        for key, value in answer.items()
        for column, members in (value.items() if isinstance(value, dict) else [("", value)])
        for member in members
    }


def is_also_a_misconception(text, kind, answer):
    """Say whether some misconception gives this very answer, so that nothing can tell them apart.

    Half of a conflict is a dropped conflict whichever half is left.
    """
    student = Student(text)
    sites = [None, *range(len(student.rules))]
    students = (Student(text, {code: site}) for code in MISCONCEPTIONS[kind] for site in sites)
    lost = entries(student.answer(kind)) - entries(answer)
    halves = kind == "ll1_table" and any(answer[row][column] for row, column, _ in lost)
    return halves or any(entries(each.answer(kind)) == entries(answer) for each in students)


@pytest.mark.parametrize("kind", MISCONCEPTIONS)
def test_a_right_cause_is_named(kind):
    rng = random.Random(4)
    outcomes = []
    for _ in range(GRAMMARS):
        text = useful_text(rng)
        cases = zip(range(ANSWERS_EACH), misconceived_answers(rng, text, kind), strict=False)
        outcomes += [(set(held), diagnoses(text, kind, answer)) for _, (held, answer) in cases]
    named = sum(bool(held & found) for held, found in outcomes)
    exact = sum(held == found for held, found in outcomes)
    print(f"\n{kind}: {len(outcomes)} answers, a right cause {named}, exactly the causes {exact}")
    assert len(outcomes) > 500
    assert named >= 0.95 * len(outcomes)


@pytest.mark.parametrize("kind", MISCONCEPTIONS)
def test_a_stray_slip_gets_no_diagnosis(kind):
    rng = random.Random(5)
    slips = look_alikes = diagnosed = 0
    for _ in range(GRAMMARS):
        text = useful_text(rng)
        for answer in (slipped_answer(rng, text, kind) for _ in range(ANSWERS_EACH)):
            if is_also_a_misconception(text, kind, answer):
                look_alikes += 1
            else:
                slips += 1
                diagnosed += bool(diagnoses(text, kind, answer))
    print(f"\n{kind}: {slips} slips, {diagnosed} diagnosed; {look_alikes} look-alikes set aside")
    assert slips > 400
    assert diagnosed <= 0.02 * slips
