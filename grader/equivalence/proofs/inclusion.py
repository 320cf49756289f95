"""Proving that one language lies within another, by a cyclic proof over sentential forms.

A *goal* α ⊆ Q says that every string of the form α is derived by one of the forms Q. A proof is
a finite set of goals in which each follows by one of these rules from goals of the set. Q/π is
the set of σ for which π σ is a leftmost expansion of a form of Q, so π (Q/π) ⊆ Q.

    done    α ⊆ Q      if α is a leftmost expansion of a form of Q.
    strip   X α ⊆ Q    if α ⊆ Q/X.
    expand  X α ⊆ Q    if β α ⊆ Q for every rule X -> β of the nonterminal X.
    narrow  α ⊆ Q      if α ⊆ P, where P is a smaller set of forms that lie within Q.
    split   α β ⊆ Q    if α ⊆ P, and β ⊆ Q/π for each π in P. Both α and β have symbols.
    borrow  X β ⊆ Q    if β ⊆ G (Q/Y), and X γ ⊆ Y for each γ in G. No form of Q/Y vanishes.
    lend    X β ⊆ Q    if X ⊆ Y G, and γ β ⊆ Q/Y for each γ in G. Y cannot vanish; β has symbols.

The last two are Korenjak and Hopcroft's rule for deterministic grammars whose nonterminals end in
different places.

Soundness: suppose some goal of a proof is false. Take a false goal, with a string that shows it
and a parse forest of that string, so that (the string's length, the forest's nodes, the size of Q)
is least. Each rule is valid, so a premise fails on a part of the string. Either that part is
shorter (X γ ⊆ Y and γ β ⊆ Q/Y, by the side conditions), or it has a proper part of the forest, or
the rule is `narrow` and Q has shrunk. So the failure was not the least, which is absurd. Nothing
here depends on how rules are chosen: the samples that guide the choice cannot make a proof wrong.
"""

from collections.abc import Iterable, Iterator

from grader.equivalence.proofs.cycles import Search
from grader.equivalence.proofs.forms import Forms, Stack, Stacks, stacks
from grader.equivalence.proofs.samples import Samples

Goal = tuple[Stack, Stacks]
Premises = list[Goal]

_MOST_PIECES = 6
"""A left side made of more ends of rules than this is given up: it is likely to grow for ever."""


class Prover:
    """With `literal` it strips only symbols that both sides share, which misleads it less often."""

    def __init__(self, forms: Forms, samples: Samples, *, literal: bool) -> None:
        self._forms, self._samples, self._literal = forms, samples, literal
        self._search: Search[Goal] = Search(self._rules, forms.budget)
        self._remainders: dict[Stacks, dict[Stack, Stacks]] = {}
        rights = [right for own in forms.rights for right in own]
        forms.budget.spend(sum(len(right) * (1 + len(right) // 16) for right in rights))
        self._rule_ends = {right[start:] for right in rights for start in range(len(right))}

    def includes(self, small: int, large: int) -> bool:
        """Look for a proof that `large` derives every string of `small`. Raises OverBudget."""
        return self._search.proves(((small,), ((large,),)))

    def _rules(self, goal: Goal) -> Iterator[Premises]:
        """Yield the premises of each rule that may prove the goal, most promising first."""
        form, forms = goal
        if any(form in self._forms.expansions(each) for each in forms):
            yield []
        elif not form or self._pieces(form) > _MOST_PIECES:
            return
        elif self._forms.is_terminal(form[0]):
            if rests := self._forms.steps(forms)[1].get(form[0]):
                yield [(form[1:], rests)]
        elif self._samples.seem_within(form, forms):
            yield from self._strip(form, forms)
            if not self._literal:
                yield from self._splits(form, forms)
            yield from self._narrowings(form, forms)
            if not self._literal and len(form) > 1:
                yield from self._shifts(form[:1], form[1:], forms)
            yield [(right + form[1:], forms) for right in self._forms.rights[form[0]]]

    def _strip(self, form: Stack, forms: Stacks) -> Iterator[Premises]:
        rests = self._quotients(forms).get(form[:1])
        if rests and self._samples.seem_within(form[1:], rests):
            yield [(form[1:], rests)]

    def _narrowings(self, form: Stack, forms: Stacks) -> Iterator[Premises]:
        if self._literal:
            within: Iterable[Stack] = sorted(forms, key=len)
        else:
            quotients = self._quotients(forms).items()
            within = (prefix for prefix, rests in quotients if any(map(self._vanishes, rests)))
        for cover in self._samples.covers(form, within):
            if _size(cover) < _size(forms):
                yield [(form, cover)]

    def _splits(self, form: Stack, forms: Stacks) -> Iterator[Premises]:
        quotients = self._quotients(forms)
        for position in range(1, len(form)):
            head, tail = form[:position], form[position:]
            fitting = (
                p for p, rests in quotients.items() if self._samples.seem_within(tail, rests)
            )
            for cover in self._samples.covers(head, fitting):
                yield [(head, cover), *((tail, quotients[prefix]) for prefix in cover)]

    def _shifts(self, head: Stack, tail: Stack, forms: Stacks) -> Iterator[Premises]:
        """Try `borrow` and `lend`, with G what the longer symbol leaves after the shorter."""
        for prefix, rests in self._quotients(forms).items():
            if len(prefix) != 1 or self._forms.is_terminal(prefix[0]) or self._vanishes(prefix):
                continue
            options = []
            if not any(map(self._vanishes, rests)) and (gaps := self._gaps(head, prefix)):
                self._forms.budget.spend(4 * len(gaps) * len(rests))
                longer = stacks(gap + rest for gap in gaps for rest in rests)
                options.append([(tail, longer), *((head + gap, (prefix,)) for gap in gaps)])
            if gaps := self._gaps(prefix, head):
                longer = stacks(prefix + gap for gap in gaps)
                options.append([(head, longer), *((gap + tail, rests) for gap in gaps)])
            for premises in options:
                if all(self._samples.seem_within(*premise) for premise in premises):
                    yield premises

    def _gaps(self, shorter: Stack, longer: Stack) -> Stacks:
        """Give what is left of `longer` after a shortest string of `shorter`."""
        gaps: Stacks = ()
        for word in self._samples.of(shorter)[:1]:
            gaps = (longer,) if word else ()
            for name in word:
                gaps = self._forms.steps(gaps)[1].get(self._forms.terminals[name], ())
        return gaps

    def _quotients(self, forms: Stacks) -> dict[Stack, Stacks]:
        """Map each π, shortest first, to Q/π."""
        if forms not in self._remainders:
            rests: dict[Stack, list[Stack]] = {}
            for expanded in stacks(each for form in forms for each in self._forms.expansions(form)):
                longest = min(len(expanded), 1) if self._literal else len(expanded)
                self._forms.budget.spend((1 + longest) * (2 + len(expanded) // 8))
                for position in range(longest + 1):
                    rests.setdefault(expanded[:position], []).append(expanded[position:])
            self._remainders[forms] = {p: tuple(rests[p]) for p in sorted(rests, key=len)}
        self._forms.budget.spend(len(self._remainders[forms]) // 2)
        return self._remainders[forms]

    def _vanishes(self, form: Stack) -> bool:
        return not self._samples.shortest.length(form)

    def _pieces(self, form: Stack) -> int:
        pieces = 0
        while form and pieces <= _MOST_PIECES:
            size = next((n for n in range(len(form), 1, -1) if form[:n] in self._rule_ends), 1)
            self._forms.budget.spend((len(form) - size + 1) * (1 + len(form) // 16) // 2)
            form, pieces = form[size:], pieces + 1
        return pieces


def _size(forms: Stacks) -> int:
    return sum(1 + len(form) for form in forms)
