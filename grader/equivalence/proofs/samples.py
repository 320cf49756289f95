"""A few short strings of each form. They steer the search for a proof and are no part of it."""

from collections.abc import Iterable, Iterator
from random import Random

from grader.equivalence.canonical import Word, size
from grader.equivalence.lengths import Shortest
from grader.equivalence.proofs.forms import SETUP_STEPS, Forms, Stack, Stacks, stacks

_PER_SYMBOL = 12
_WANDERS = (6, 9, 12, 16)
_SINGLE_COVERS = 2
_LONGEST = 40
"""No longer string is tried, which also bounds the depth of recursion here."""


class Samples:
    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self._chance = Random(0)
        rules = forms.as_rules()
        forms.budget.spend(SETUP_STEPS * (3 * len(rules) + size(rules)))
        self.shortest = Shortest(rules)
        self._of_symbol: dict[int, list[Word]] = {}
        self._of_form: dict[Stack, list[Word]] = {}
        self._openings: dict[int, tuple[bool, dict[int, Stacks]]] = {}
        self._rests: dict[tuple[int, Word], set[Word]] = {}

    def of(self, form: Stack) -> list[Word]:
        """Give strings of `form`, each with all its symbols but one at their shortest."""
        if form not in self._of_form:
            words = []
            if self.shortest.length(form) <= _LONGEST:
                words.append(self.shortest.word(form))
                for position, symbol in enumerate(form):
                    self._forms.budget.spend(_PER_SYMBOL + len(form))
                    before = self.shortest.word(form[:position])
                    after = self.shortest.word(form[position + 1 :])
                    words += [before + word + after for word in self._of(symbol)]
            self._of_form[form] = [word for word in dict.fromkeys(words) if len(word) <= _LONGEST]
        return self._of_form[form]

    def seem_within(self, form: Stack, forms: Stacks) -> bool:
        return all(any(self._derives(each, word) for each in forms) for word in self.of(form))

    def seem_equal(self, one: int, other: int) -> bool:
        return (
            self.shortest.length((one,)) == self.shortest.length((other,))
            and self.seem_within((one,), ((other,),))
            and self.seem_within((other,), ((one,),))
        )

    def covers(self, form: Stack, candidates: Iterable[Stack]) -> Iterator[Stacks]:
        """Yield sets of candidates that seem to derive all the strings of `form`, small first."""
        words = self.of(form)
        derived: dict[Stack, set[int]] = {}
        singles = 0
        for candidate in candidates:
            derived[candidate] = {n for n, w in enumerate(words) if self._derives(candidate, w)}
            if len(derived[candidate]) == len(words):
                yield (candidate,)
                singles += 1
                if singles == _SINGLE_COVERS:
                    return
        missing = set(range(len(words)))
        if words and set().union(*derived.values()) == missing:
            cover = []
            while missing:
                cover.append(max(derived, key=lambda each: len(derived[each] & missing)))
                missing -= derived[cover[-1]]
            yield stacks(cover)
            yield stacks(each for each in derived if derived[each])

    def _derives(self, form: Stack, word: Word) -> bool:
        return () in self._after(form, word)

    def _of(self, symbol: int) -> list[Word]:
        """Give a string for each of the rules nearest below `symbol`, and a few deeper ones."""
        if symbol not in self._of_symbol:
            words: dict[Word, None] = {}
            seen = {symbol}
            queue: list[tuple[Stack, int, Stack]] = [((), symbol, ())]
            for before, left, after in queue:
                for right in self._forms.rights[left]:
                    form = before + right + after
                    self._forms.budget.spend(4 + len(form))
                    if self.shortest.length(form) > _LONGEST:
                        continue
                    words[self.shortest.word(form)] = None
                    for position, inner in enumerate(right, start=len(before)):
                        if inner not in seen:
                            seen.add(inner)
                            queue.append((form[:position], inner, form[position + 1 :]))
                if len(words) >= _PER_SYMBOL:
                    break
            if not self._forms.is_terminal(symbol) and self.shortest.length((symbol,)) < _LONGEST:
                words |= dict.fromkeys(self._wander(symbol, n) for n in _WANDERS)
            self._of_symbol[symbol] = list(words)
        return self._of_symbol[symbol]

    def _wander(self, symbol: int, steps: int) -> Word:
        """Expand `steps` symbols by chance, avoiding rules that end the derivation."""
        rights, length = self._forms.rights, self.shortest.length
        form: Stack = (symbol,)
        for _ in range(steps):
            self._forms.budget.spend(4 + len(form))
            places = [position for position, each in enumerate(form) if rights[each]]
            at = places[int(self._chance.random() * len(places))]
            own = rights[form[at]]
            right = own[int(self._chance.random() * len(own))]
            expanded = form[:at] + right + form[at + 1 :]
            if length(expanded) <= _LONGEST // 2 and any(rights[each] for each in expanded):
                form = expanded
        return self.shortest.word(form)

    def _after(self, form: Stack, word: Word) -> set[Word]:
        """Give what can be left of `word` once `form` has derived its beginning."""
        rests = {word}
        steps = 1
        for symbol in form:
            steps += len(rests)
            rests = {rest for each in rests for rest in self._after_symbol(symbol, each)}
            if not rests:
                break
        self._forms.budget.spend(steps)
        return rests

    def _after_symbol(self, symbol: int, word: Word) -> set[Word]:
        rests = self._rests.get((symbol, word))
        if rests is None:
            if symbol not in self._openings:
                self._openings[symbol] = self._forms.steps(((symbol,),))
            vanishes, following = self._openings[symbol]
            rests = {word} if vanishes else set()
            for form in following.get(self._forms.terminals[word[0]], ()) if word else ():
                rests |= self._after(form, word[1:])
            self._forms.budget.spend(2)
            self._rests[symbol, word] = rests
        return rests
