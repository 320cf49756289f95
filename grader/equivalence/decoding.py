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
    """Inside weights by start, end and node; outside weights by start, end and pair."""

    def __init__(self, circuit: Circuit, trial: Trial, length: int) -> None:
        self._circuit, self._prime, self._length = circuit, np.uint64(trial.prime), length
        self._inside = np.zeros((length + 1, length + 1, circuit.node_count), np.uint32)
        self._outside = np.zeros((length + 1, length + 1, circuit.pair_count), np.uint32)
        for width, values in enumerate(circuit.intervals(trial, length), start=1):
            starts = np.arange(length - width + 1)
            self._inside[starts, starts + width] = values.T

    def coefficients(self, start: int) -> Values:
        """Give each terminal's coefficient at `start`, once all earlier positions are fixed."""
        circuit, inside, outside = self._circuit, self._inside, self._outside
        before = inside[:start, start, circuit.firsts]
        for end in range(self._length, start, -1):
            nodes = np.zeros(circuit.node_count, np.uint64)
            nodes[circuit.start] = (start, end) == (0, self._length)
            after = inside[end, end + 1 :, circuit.seconds].T
            np.add.at(nodes, circuit.seconds, self._dot(outside[:start, end], before))
            np.add.at(nodes, circuit.firsts, self._dot(outside[start, end + 1 :], after))
            sources = np.zeros(circuit.source_count, np.uint64)
            np.add.at(
                sources, circuit.sources, (nodes % self._prime)[circuit.targets] * circuit.ways
            )
            sources %= self._prime
            outside[start, end] = sources[: circuit.pair_count]
        return sources[circuit.terminals]

    def fix(self, position: int, terminal: int) -> None:
        """Put one terminal at `position`, and recompute the intervals that end with it."""
        circuit, inside, end = self._circuit, self._inside, position + 1
        for start in range(position, -1, -1):
            sources = np.zeros((circuit.source_count, 1), np.uint64)
            sources[circuit.pair_count + terminal] = start == position
            heads = inside[start, start + 1 : end][:, circuit.firsts]
            tails = inside[start + 1 : end, end][:, circuit.seconds]
            sources[: circuit.pair_count, 0] = self._dot(heads, tails)
            inside[start, end] = circuit.node_values(sources, int(self._prime))[:, 0]

    def _dot(self, ones: NDArray[np.uint32], others: NDArray[np.uint32]) -> Values:
        sums: Values = np.einsum("kp,kp->p", ones, others, dtype=np.uint64)
        return sums % self._prime
