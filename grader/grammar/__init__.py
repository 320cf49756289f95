"""The vocabulary that the whole grader shares.

A *symbol* is a terminal or a nonterminal. ε and the end marker $ are symbols of their own roles:
they stand in sets, table columns and stacks but never on a right side, so the terminals "ε" and
"$" cannot be mistaken for them. A *production* is one alternative of one nonterminal; messages
call it a rule. A *form* is a sequence of symbols, and a *string* is a form of terminals only.
The empty form is `()`.
"""

from grader.grammar.model import (
    END,
    EPSILON,
    Form,
    Grammar,
    Production,
    Role,
    Symbol,
    nonterminal,
    terminal,
)

__all__ = [
    "END",
    "EPSILON",
    "Form",
    "Grammar",
    "Production",
    "Role",
    "Symbol",
    "nonterminal",
    "terminal",
]
