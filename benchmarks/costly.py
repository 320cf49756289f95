"""Pairs of grammars within the limits, each built to exhaust a different part of the ladder."""

from collections.abc import Iterator
from random import Random

AS_MANY = "B -> a B b B | b B a B | ε", "B -> a P | b Q | ε\nP -> b B | a P P\nQ -> a B | b Q Q"
"""Equal languages, for which no proof is found, and with different numbers of trees."""
FAR_APART = "B -> a B b | ε", "B -> a B b | ε | " + "b " * 60
"""Languages that differ only at length 60."""


def _beside(body: str, twins: tuple[str, str] = AS_MANY) -> tuple[str, str]:
    """Put the same costly rules for N0 beside each of two small grammars for B."""
    return f"S -> N0 | z B\n{body}\n{twins[0]}", f"S -> N0 | z B\n{body}\n{twins[1]}"


def _dense(seed: int, nonterminals: int, width: int, terminals: int, ending: str) -> str:
    chance = Random(seed)
    symbols = [f"N{n}" for n in range(nonterminals)]
    symbols += [f"t{n % terminals}" for n in range(max(terminals, nonterminals // 2))]
    return "\n".join(
        f"N{n} -> {ending} | "
        + " | ".join(
            " ".join(chance.choices(symbols, k=width)) for _ in range(280 // nonterminals - 1)
        )
        for n in range(nonterminals)
    )


def _brackets(kinds: int) -> str:
    return "N0 -> ε | " + " | ".join(f"o{n} N0 c{n} N0" for n in range(kinds))


def _counter(digits: int) -> str:
    rules = [f"N{n} -> a N{n + 1} | b N{n + 1}" for n in range(1, digits)]
    return "\n".join(["N0 -> a N0 | b N0 | a N1", *rules, f"N{digits} -> ε"])


def _ring(size: int) -> str:
    return "\n".join(
        f"N{n} -> N{(n + 1) % size} a N{n} | N{(n + 7) % size} b | c" for n in range(size)
    )


def _doubling(levels: int, ending: str) -> str:
    rules = [f"N{n} -> N{n + 1} N{n + 1}" for n in range(levels)]
    return "\n".join([*rules, f"N{levels} -> {ending}"])


def costly_pairs() -> Iterator[tuple[str, str, str]]:
    """Yield a name, a reference and an answer."""
    bodies = {
        "280 random rules of 10 symbols, all can vanish": _dense(1, 28, 10, 3, "ε"),
        "280 random rules of 10 symbols": _dense(2, 28, 10, 3, "t0"),
        "280 random rules of 3 symbols": _dense(3, 56, 3, 4, "t1"),
        "280 random rules of 2 symbols, 40 terminals": _dense(4, 5, 2, 40, "ε"),
        "288 kinds of bracket": _brackets(288),
        "80 kinds of bracket": _brackets(80),
        "one rule of 2,900 symbols that can vanish": f"N0 -> {'V ' * 2900}\nV -> a | b | ε",
        "one rule of 2,900 different terminals": "N0 -> " + " ".join(f"t{n}" for n in range(2900)),
        "one recursive rule of 2,900 symbols": f"N0 -> ε | {'N0 ' * 2900} a | b",
        "an automaton of 2^140 states": _counter(140),
        "95 nonterminals in one left-recursive ring": _ring(95),
        "a string of 2^280 terminals": _doubling(280, "a b"),
        "2^280 symbols that can vanish": _doubling(280, "a | b | ε"),
    }
    for name, body in bodies.items():
        yield name, *_beside(body)
        yield f"{name}; differ at length 61", *_beside(body, FAR_APART)
