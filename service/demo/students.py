"""Made-up students' answers to the homework. The same seed always gives the same answers."""

from dataclasses import dataclass
from random import Random

from pydantic import JsonValue

from service.demo import mistakes

Answers = dict[str, JsonValue]

_MOST_ATTEMPTS = 4


def made_up_attempts(seed: int) -> list[Answers]:
    """Give one student's attempts in order. Each mends some mistakes, or repeats the last."""
    dice = Random(seed)
    hand = _Hand(
        typed=dice.random() < 0.6,
        epsilon=dice.choice(["ε", "ε", "ε", "eps", "epsilon", "λ"]),
        arrow=dice.choice(["->", "->", "→", "::="]),
        tail=dice.choice(["E'", "E'", "E'", "R", "Rest", "Etail"]),
    )
    weakness = dice.uniform(0.3, 1.9)
    made = {
        question: dice.choices(list(rates), list(rates.values()))[0]
        for question, rates in mistakes.RATES.items()
        if dice.random() < weakness * sum(rates.values()) / 100
    }
    blank = dice.choice(["trace", "rewrite"]) if dice.random() < 0.08 * weakness else None
    attempts = [_work(made, blank, hand, seed)]
    while made and len(attempts) < _MOST_ATTEMPTS and dice.random() < 0.4:
        made = {question: mistake for question, mistake in made.items() if dice.random() < 0.65}
        attempts.append(_work(made, blank, hand, seed))
    return attempts


def made_up_answers(seed: int) -> Answers:
    """Give the answers of one submission, for the questions of examples/homework.yaml."""
    return made_up_attempts(seed)[0]


@dataclass(frozen=True)
class _Hand:
    """How one student writes."""

    typed: bool
    """As text, and not in the plain JSON form."""
    epsilon: str
    arrow: str
    tail: str

    def spell(self, text: str) -> str:
        return text.replace("ε", self.epsilon).replace("->", self.arrow)

    def sets(self, name: str, sets: mistakes.Sets, dice: Random) -> JsonValue:
        shuffled = {symbol: dice.sample(members, len(members)) for symbol, members in sets.items()}
        if not self.typed:
            return {symbol: [*members] for symbol, members in shuffled.items()}
        lines = (f"{name}({symbol}) = {{ {', '.join(each)} }}" for symbol, each in shuffled.items())
        return self.spell("\n".join(lines))

    def table(self, table: mistakes.Table) -> JsonValue:
        if not self.typed:
            return {row: {**cells} for row, cells in table.items()}
        lines = (
            f"M[{row}, {column}] = {row} -> {right}"
            for row, cells in table.items()
            for column, right in cells.items()
        )
        return self.spell("\n".join(lines))

    def trace(self, rows: mistakes.Rows) -> JsonValue:
        if not self.typed:
            return [[*row] for row in rows]
        return self.spell("\n".join(" | ".join(row) for row in rows))


def _work(made: dict[str, str], blank: str | None, hand: _Hand, seed: int) -> Answers:
    """Each question has dice of its own, so a slip stays as it is until it is mended."""
    dice = {question: Random(f"{seed} {question}") for question in mistakes.RATES}
    first, follow = (mistakes.sets(q, made.get(q), dice[q]) for q in ("first", "follow"))
    answers = {
        "first": hand.sets("FIRST", first, dice["first"]),
        "follow": hand.sets("FOLLOW", follow, dice["follow"]),
        "table": hand.table(mistakes.table(follow, made.get("table"), dice["table"])),
        "trace": hand.trace(mistakes.trace(made.get("trace"), dice["trace"])),
        "rewrite": hand.spell(mistakes.rewrite(made.get("rewrite"), hand.tail)),
    }
    return {question: answer for question, answer in answers.items() if question != blank}
