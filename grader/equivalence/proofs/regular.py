"""Deciding the equality of two languages whose grammars do not embed a symbol in itself."""

from collections.abc import Sequence

from grader.engine.graphs import components
from grader.equivalence.proofs.forms import Forms, Stacks
from grader.equivalence.verdict import Difference

_State = tuple[Stacks, Stacks]


def is_finite_state(forms: Forms, starts: Sequence[int]) -> bool:
    """Say whether all recursion below `starts` is at the right end, which keeps forms short.

    Left recursion has been turned round, so this holds for every grammar without A ⇒+ u A v
    where neither u nor v is empty.
    """
    rights = forms.rights
    for group in components(starts, lambda left: (s for right in rights[left] for s in right)):
        members = set(group)
        if any(not members.isdisjoint(right[:-1]) for left in group for right in rights[left]):
            return False
    return True


def automata_difference(forms: Forms, reference: int, answer: int) -> Difference | None:
    """Give a shortest string in one language only, or None if the languages are equal.

    Soundness: the forms that are left after reading u derive exactly the v with uv in the
    language, so they are the states of a deterministic automaton for it. The search returns None
    only after it has visited every pair of states that some string reaches, and found that both
    accept or both reject. Where the states are endless, it raises OverBudget.
    """
    start: _State = (((reference,),), ((answer,),))
    parents: dict[_State, tuple[_State, int]] = {}
    queue = [start]
    for state in queue:
        (we_accept, ours), (they_accept, theirs) = map(forms.steps, state)
        if we_accept != they_accept:
            word = []
            while state != start:
                state, terminal = parents[state]
                word.append(forms.names[terminal])
            return Difference(tuple(reversed(word)), we_accept)
        for terminal in sorted(ours.keys() | theirs.keys()):
            forms.budget.spend(4)
            following = (ours.get(terminal, ()), theirs.get(terminal, ()))
            if following != start and following not in parents:
                parents[following] = (state, terminal)
                queue.append(following)
    return None
