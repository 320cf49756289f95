"""The homework as a student with certain misconceptions works it. The rates are made up."""

from random import Random

Sets = dict[str, list[str]]
Table = dict[str, dict[str, str]]
Rows = list[tuple[str, str, str]]

_FIRST = {"E": "( int", "X": "+ ε", "T": "( int", "Y": "* ε"}
_FOLLOW = {"E": ") $", "X": ") $", "T": "+ ) $", "Y": "+ ) $"}
_TERMINALS = ["(", ")", "+", "*", "int"]

# By question: each mistake, and how many in a hundred first attempts make it.
RATES = {
    "first": {"no_epsilon": 10, "epsilon_kept": 8, "nonterminal": 5, "end_marker": 3, "slip": 6},
    "follow": {"stops": 24, "epsilon": 14, "no_end_marker": 11, "not_inherited": 8, "slip": 8},
    "table": {"no_follow_entries": 18, "no_end_marker": 8, "slip": 14},
    "trace": {"reversed": 12, "skipped": 9, "unfinished": 7, "wrong_rule": 5},
    "rewrite": {"no_epsilon": 19, "still_recursive": 7, "no_repeat": 9, "no_operator": 5},
}

_WRONG_SETS = {
    ("first", "no_epsilon"): {"X": "+", "Y": "*"},
    ("first", "epsilon_kept"): {"T": "( int ε"},
    ("first", "nonterminal"): {"E": "T"},
    ("first", "end_marker"): {"X": "+ ε $", "Y": "* ε $"},
    ("follow", "stops"): {"T": "+", "Y": "+"},
    ("follow", "epsilon"): {"T": "+ ) $ ε", "Y": "+ ) $ ε"},
    ("follow", "no_end_marker"): {"E": ")", "X": ")", "T": "+ )", "Y": "+ )"},
    ("follow", "not_inherited"): {"X": "", "T": "+", "Y": ""},
}
_TAILS = {
    None: "+ T {tail} | ε",
    "no_epsilon": "+ T {tail}",
    "still_recursive": "{tail} + T | ε",
    "no_repeat": "+ T | ε",
    "no_operator": "T {tail} | ε",
}


def sets(question: str, mistake: str | None, dice: Random) -> Sets:
    written = (_FIRST if question == "first" else _FOLLOW) | _WRONG_SETS.get(
        (question, mistake or ""), {}
    )
    found = {symbol: members.split() for symbol, members in written.items()}
    if mistake == "slip":
        members, terminal = found[dice.choice("EXTY")], dice.choice(_TERMINALS)
        (members.remove if terminal in members else members.append)(terminal)
    return found


def table(follow: Sets, mistake: str | None, dice: Random) -> Table:
    """Fill the table from the student's own FOLLOW sets, right or wrong."""
    cells = {
        "E": {"(": "T X", "int": "T X"},
        "X": {"+": "+ E"},
        "T": {"(": "( E )", "int": "int Y"},
        "Y": {"*": "* T"},
    }
    left_out = {"ε", "$"} if mistake == "no_end_marker" else {"ε"}
    for row in "" if mistake == "no_follow_entries" else "XY":
        cells[row] = {column: "ε" for column in follow[row] if column not in left_out} | cells[row]
    if mistake == "slip":
        entries = cells[dice.choice("ETY")]
        moved = entries.pop(dice.choice(list(entries)))
        entries.setdefault(dice.choice([")", "+"]), moved)
    return cells


def trace(mistake: str | None, dice: Random) -> Rows:
    rows = [
        ("E $", "int * int $", "E -> T X"),
        ("T X $", "int * int $", "T -> int Y"),
        ("int Y X $", "int * int $", "match"),
        ("Y X $", "* int $", "Y -> * T"),
        ("* T X $", "* int $", "match"),
        ("T X $", "int $", "T -> int Y"),
        ("int Y X $", "int $", "match"),
        ("Y X $", "$", "Y -> ε"),
        ("X $", "$", "X -> ε"),
        ("$", "$", "accept"),
    ]
    if mistake == "reversed":
        rows[4] = ("T * X $", "* int $", "match")
    elif mistake == "skipped":
        del rows[dice.choice([2, 6, 7, 8])]
    elif mistake == "unfinished":
        del rows[dice.randint(5, 8) :]
    elif mistake == "wrong_rule":
        rows[3:] = [("Y X $", "* int $", "Y -> ε"), ("X $", "* int $", "error")]
    return rows


def rewrite(mistake: str | None, tail: str) -> str:
    return f"E -> T {{tail}}\n{{tail}} -> {_TAILS[mistake]}\nT -> id | ( E )".format(tail=tail)
