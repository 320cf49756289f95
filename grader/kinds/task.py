"""What every question kind provides: its keys, a check, `read`, `solve` and `mark`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Generic, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, JsonValue

from grader.grammar import Grammar
from grader.result import Equivalence, Feedback
from grader.worked.blocks import Block


def _join_lines(value: object) -> object:
    if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
        return "\n".join(value)
    return value


GrammarText = Annotated[str, BeforeValidator(_join_lines)]
"""A grammar as text, or as a list of lines."""


class Keys(BaseModel):
    """The keys that a kind adds to a question."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Layout(BaseModel):
    """What a page needs to offer a fitting input. It holds no part of the answer."""

    model_config = ConfigDict(frozen=True)

    widget: Literal[
        "sets",  # a field for each of `rows`, labelled `label`(row)
        "symbols",  # a tick for each of `rows`
        "table",  # `rows` by `columns`
        "trace",  # rows that the student adds, with the keys `columns`
        "grammar",
        "verdict",  # yes or no, and cells out of `rows` by `columns`
        "membership",  # yes or no for each of `rows`
        "derivation",
        "tree",
        "ambiguity",
    ]
    label: str | None = None
    rows: list[str] = []
    columns: list[str] = []
    example: str = ""
    """A spelling that works, on another grammar than the question's."""


@dataclass(frozen=True)
class Mark:
    """A kind's judgement, at the `full` level. `share` is 1 exactly when full marks are earned."""

    share: Fraction
    feedback: Sequence[Feedback] = ()
    equivalence: Equivalence | None = None
    needs_review: bool = False


@dataclass(frozen=True)
class Earlier:
    """The same student's answer to an earlier stage on the same grammar, for follow-through."""

    task: "AnyTask"
    answer: object
    mark: Mark


K = TypeVar("K", bound=Keys)
A = TypeVar("A")


class Task(ABC, Generic[K, A]):
    """One question of one kind on one grammar. `A` is an answer once it has been read.

    The constructor checks the instructor's question and raises QuestionError if it cannot be
    answered. A task is cached and shared between threads, so it keeps nothing about any answer.
    """

    kind: ClassVar[str]
    keys_model: ClassVar[type[Keys]] = Keys
    stage: ClassVar[int] = 0
    """Follow-through runs from lower stages to higher ones; stage 0 takes no part."""
    hides_grammar: ClassVar[bool] = False
    """The question's grammar is a model answer."""
    needs_prompt: ClassVar[bool] = False

    def __init__(self, keys: K, grammar: Grammar) -> None:
        self.keys = keys
        self.grammar = grammar

    def warnings(self) -> list[str]:
        """Say what is doubtful in a question that can still be graded."""
        return []

    @abstractmethod
    def statement(self) -> str:
        """Tell the student, in plain text, what to hand in."""

    @abstractmethod
    def layout(self) -> Layout: ...

    @abstractmethod
    def read(self, answer: JsonValue) -> A:
        """Turn an answer in any spelling into a value, or raise Unreadable."""

    @abstractmethod
    def plain(self, answer: A) -> JsonValue:
        """Give the plain JSON form, which `read` reads back unchanged."""

    @abstractmethod
    def show(self, answer: A) -> str:
        """Give the answer as it would be written on paper, for the "read as" preview."""

    def canonical(self, answer: A) -> JsonValue:
        """Give a value that answers share when they differ only in spelling or renaming."""
        return self.plain(answer)

    @abstractmethod
    def solve(self) -> A | None:
        """Give a right answer, or None where the engine knows none."""

    @abstractmethod
    def mark(self, answer: A, earlier: Sequence[Earlier]) -> Mark: ...

    @abstractmethod
    def worked(self) -> list[Block]:
        """Work the solution as a lecturer would hand it out."""


AnyTask = Task[Any, Any]
