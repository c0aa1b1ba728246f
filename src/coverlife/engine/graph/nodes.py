"""A graph of array operations in which equal calls are one node."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coverlife.engine.sampling.blocks import Block
from coverlife.physics.declare import Array
from coverlife.study.settings.sampling import REPLICATES


@dataclass(eq=False, slots=True)
class Node:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    value: Any = None


# A node, or the value itself where it is the same for every sample.
Operand = Any


def scores_of(block: Any, column: int) -> Array:
    """Of a Block, or of any other sample that has scores by column."""
    return block.scores(column)


class Graph:
    def __init__(self) -> None:
        self.block = Node(Block, ())
        self.used_columns: set[int] = set()
        self.built: dict[tuple[Any, ...], Any] = {}  # what one cell's builder keeps for the next
        self._operands: dict[Hashable, Operand] = {}
        self._nodes: list[Node] = []
        self._last_reader: dict[Node, int] = {}

    def apply(self, function: Callable[..., Any], *arguments: Operand) -> Operand:
        """The operand for this call. With constant arguments it is computed here and now."""
        key = (function, arguments)
        operand = self._operands.get(key)
        if operand is None:
            nodes = [argument for argument in arguments if type(argument) is Node]
            if nodes:
                operand = Node(function, arguments)
                self._last_reader.update(dict.fromkeys(nodes, len(self._nodes)))
                self._nodes.append(operand)
            else:
                operand = function(*arguments)
                if isinstance(operand, np.ndarray):
                    operand = operand[()]  # a number, which can be part of a key
            self._operands[key] = operand
        return operand

    def drop(self, nodes: Collection[Node]) -> None:
        """Forget nodes that were rewired out of use. No more calls may be applied after this."""
        self._nodes = [node for node in self._nodes if node not in nodes]
        self._last_reader = {
            argument: position
            for position, node in enumerate(self._nodes)
            for argument in node.arguments
            if type(argument) is Node
        }

    def scores(self, column: int) -> Node:
        self.used_columns.add(column)
        return self.apply(scores_of, self.block, column)

    @property
    def columns(self) -> int:
        return max(self.used_columns, default=-1) + 1

    @property
    def nodes(self) -> Sequence[Node]:
        return self._nodes

    def most_alive(self) -> int:
        """How many nodes' arrays are held at once, at the worst moment."""
        change = np.zeros(len(self._nodes) + 1, int)
        for position, node in enumerate(self._nodes):
            if node in self._last_reader:
                change[position] += 1
                change[self._last_reader[node]] -= 1
        return int(change.cumsum().max())

    def values(self, operands: Sequence[Operand], blocks: Iterable[Any]) -> Iterator[list[Any]]:
        """Evaluate every node on each block, and yield what these operands come to."""
        wanted = {operand for operand in operands if type(operand) is Node}
        spent: list[list[Node]] = [[] for _ in self._nodes]
        for position, node in enumerate(self._nodes):
            if node not in wanted:
                spent[self._last_reader.get(node, position)].append(node)
        for block in blocks:
            self.block.value = block
            for node, done in zip(self._nodes, spent, strict=True):
                node.value = node.function(
                    *[a.value if type(a) is Node else a for a in node.arguments]
                )
                for finished in done:
                    finished.value = None
            yield [a.value if type(a) is Node else a for a in operands]

    def totals(self, tallies: Iterable[Node], blocks: Iterable[Block]) -> dict[Node, Array]:
        """Add up the tallies over the blocks, replicate by replicate."""
        nodes, totals = list(dict.fromkeys(tallies)), {}
        for block, *values in self.values([self.block, *nodes], blocks):
            replicates = slice(block.replicates.start, block.replicates.stop)
            for node, value in zip(nodes, values, strict=True):
                if node not in totals:
                    totals[node] = np.zeros((REPLICATES, *value.shape[1:]))
                totals[node][replicates] += value
        return totals
