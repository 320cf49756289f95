"""What can be wrong with an assignment, a file or an answer, and where."""

from collections.abc import Iterable
from difflib import get_close_matches

from pydantic import BaseModel, ConfigDict


class Problem(BaseModel):
    """One fault or doubt: the place and the cause."""

    model_config = ConfigDict(frozen=True)

    at: str
    message: str

    def __str__(self) -> str:
        return f"{self.at}: {self.message}" if self.at else self.message


class AssignmentError(ValueError):
    """The assignment cannot be used. `problems` lists every independent cause."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Unreadable(ValueError):
    """Text has no reading, or several. `at` is the place, such as "line 2, column 7"."""

    def __init__(self, message: str, at: str | None = None) -> None:
        super().__init__(message, at)
        self.message = message
        self.at = at

    def __str__(self) -> str:
        return f"{self.at}: {self.message}" if self.at else self.message


class QuestionError(ValueError):
    """A question cannot be answered because of its key `key`."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key = key
        self.message = message


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a sentence offering the known word nearest to `word`, or "" if none is known."""
    by_spelling = {each.casefold(): each for each in sorted(known)}
    nearest = get_close_matches(word[:100].casefold(), by_spelling, n=1, cutoff=0)
    return f'Did you mean "{by_spelling[nearest[0]]}"?' if nearest else ""
