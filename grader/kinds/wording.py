"""Lists and quotations inside a sentence, for the feedback of every kind."""

from collections.abc import Iterable

from grader.grammar import Form
from grader.grammar.printing import show_form

MOST_LISTED = 6
_QUOTED_SYMBOLS = 40


def listed(items: Iterable[str], word: str = "and") -> str:
    """Join items as in a sentence, counting those past the first few."""
    names = list(dict.fromkeys(items))
    if len(names) > MOST_LISTED + 1:
        names[MOST_LISTED:] = [f"{len(names) - MOST_LISTED} more"]
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if len(names) > 1 else "".join(names)


def quoted(form: Form) -> str:
    """Quote a form inside a sentence, cut short if it is very long."""
    if not form:
        return "the empty string"
    return f'"{show_form(form[:_QUOTED_SYMBOLS])}{" …" if form[_QUOTED_SYMBOLS:] else ""}"'
