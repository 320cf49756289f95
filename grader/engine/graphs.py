"""Graph searches that know nothing of grammars."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(
    starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> dict[Node, Node | None]:
    """Map each reachable node, nearest first, to its predecessor on a shortest path."""
    parents: dict[Node, Node | None] = dict.fromkeys(starts)
    queue = deque(parents)
    while queue:
        node = queue.popleft()
        for successor in successors(node):
            if successor not in parents:
                parents[successor] = node
                queue.append(successor)
    return parents


def components(
    nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]
) -> list[list[Node]]:
    """List the strongly connected components, each after all those it reaches (Tarjan)."""
    index: dict[Node, int] = {}
    low: dict[Node, int] = {}
    open_nodes: list[Node] = []
    closed: set[Node] = set()
    found: list[list[Node]] = []
    for root in nodes:
        if root in index:
            continue
        index[root] = low[root] = len(index)
        path = [(root, iter(successors(root)), len(open_nodes))]
        open_nodes.append(root)
        while path:
            node, remaining, position = path[-1]
            for successor in remaining:
                if successor not in index:
                    index[successor] = low[successor] = len(index)
                    path.append((successor, iter(successors(successor)), len(open_nodes)))
                    open_nodes.append(successor)
                    break
                if successor not in closed:
                    low[node] = min(low[node], index[successor])
            else:
                path.pop()
                if path:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                if low[node] == index[node]:
                    found.append(open_nodes[position:])
                    closed.update(found[-1])
                    del open_nodes[position:]
    return found
