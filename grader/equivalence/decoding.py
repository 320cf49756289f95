"""Reading a string out of two fingerprints that differ.

A fingerprint is linear in the weights of any one position. So some terminal there has different
coefficients in the two, and fixing the position to it keeps the fingerprints apart. Going from
left to right leaves one string, whose numbers of trees differ. The coefficients are the outside
weights of the inside-outside algorithm; a position changes only the intervals that hold it, so
the whole string costs about three fingerprints.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from grader.equivalence.fingerprints import Circuit, Trial, Values


def decode(circuits: Sequence[Circuit], trial: Trial, length: int) -> list[int]:
    """Give a string on which the circuits differ, as positions in the alphabet."""
    ours, theirs = (_Weights(circuit, trial, length) for circuit in circuits)
    string = []
    for position in range(length):
        differing = np.flatnonzero(ours.coefficients(position) != theirs.coefficients(position))
        string.append(int(differing[0]))
        ours.fix(position, string[-1])
        theirs.fix(position, string[-1])
    return string


class _Weights:
    """Inside and outside weights by start, end and pair; inside, for each of the pair's nodes."""

    def __init__(self, circuit: Circuit, trial: Trial, length: int) -> None:
        self._circuit, self._prime, self._length = circuit, trial.prime, length
        shape = (length + 1, length + 1, circuit.pair_count)
        self._firsts, self._seconds, self._outside = (np.zeros(shape, np.uint32) for _ in range(3))
        for width, values in enumerate(circuit.intervals(trial, length), start=1):
            starts = np.arange(length - width + 1)
            self._firsts[starts, starts + width] = values[:, circuit.firsts]
            self._seconds[starts, starts + width] = values[:, circuit.seconds]

    def coefficients(self, start: int) -> Values:
        """Give each terminal's coefficient at `start`, once all earlier positions are fixed."""
        circuit, outside = self._circuit, self._outside
        before = self._firsts[:start, start]
        as_second = np.einsum("kep,kp->ep", outside[:start, start:], before, dtype=np.uint64)
        as_second %= self._prime
        for end in range(self._length, start, -1):
            nodes = np.zeros(circuit.node_count, np.uint64)
            nodes[circuit.start] = (start, end) == (0, self._length)
            as_first = self._dot(outside[start, end + 1 :], self._seconds[end, end + 1 :])
            np.add.at(nodes, circuit.firsts, as_first)
            np.add.at(nodes, circuit.seconds, as_second[end - start])
            sources = np.zeros(circuit.source_count, np.uint64)
            nodes %= self._prime
            np.add.at(sources, circuit.sources, nodes[circuit.targets] * circuit.ways)
            sources %= self._prime
            outside[start, end] = sources[: circuit.pair_count]
        return sources[circuit.terminals]

    def fix(self, position: int, terminal: int) -> None:
        """Put one terminal at `position`, and recompute the intervals that end with it."""
        circuit, end = self._circuit, position + 1
        sources = np.zeros(circuit.source_count, np.uint64)
        for start in range(position, -1, -1):
            heads, tails = self._firsts[start, start + 1 : end], self._seconds[start + 1 : end, end]
            sources[: circuit.pair_count] = self._dot(heads, tails)
            sources[circuit.pair_count + terminal] = start == position
            values = circuit.node_values(sources, self._prime)
            self._firsts[start, end] = values[circuit.firsts]
            self._seconds[start, end] = values[circuit.seconds]

    def _dot(self, ones: NDArray[np.uint32], others: NDArray[np.uint32]) -> Values:
        sums: Values = np.einsum("kp,kp->p", ones, others, dtype=np.uint64)
        return sums % self._prime
