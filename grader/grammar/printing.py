"""Writing symbols, forms and grammars in the one spelling that output uses."""

import re
from collections.abc import Iterable

from grader.grammar.model import EPSILON, Form, Grammar, Production, Symbol

_NEEDS_QUOTES = re.compile(r"""[\s"|]|^'|^(ε|\$|->)$""")


def show_symbol(symbol: Symbol) -> str:
    """Quote a terminal that would otherwise be read as notation."""
    if symbol.is_terminal and _NEEDS_QUOTES.search(symbol.name):
        return f"'{symbol.name}'" if '"' in symbol.name else f'"{symbol.name}"'
    return symbol.name


def show_form(form: Form) -> str:
    return " ".join(map(show_symbol, form or (EPSILON,)))


def show_string(string: Form) -> str:
    """Join a string's terminals by spaces, unquoted; the empty string is ""."""
    return " ".join(symbol.name for symbol in string)


def show_set(symbols: Iterable[Symbol]) -> str:
    members = ", ".join("','" if s.name == "," else show_symbol(s) for s in sorted(symbols))
    return f"{{ {members} }}" if members else "{ }"


def show_production(production: Production) -> str:
    return f"{show_symbol(production.left)} -> {show_form(production.right)}"


def show_grammar(grammar: Grammar) -> str:
    return "\n".join(
        f"{show_symbol(left)} -> " + " | ".join(show_form(rule.right) for rule in rules)
        for left, rules in grammar.alternatives.items()
        if rules
    )
