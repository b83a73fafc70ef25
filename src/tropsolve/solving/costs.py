"""The caller's weights and costs, as exact numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from tropsolve.arrays.array import Array, as_array, parts_of
from tropsolve.arrays.labels import Binding, Labels, matched
from tropsolve.errors import InputError, NoAnswerError
from tropsolve.semirings.builtin import MAXPLUS
from tropsolve.semirings.numerals import Exact


@dataclass(frozen=True)
class Optimum:
    """A solution of least linear cost; `SolutionSet.least_cost` gives it.

    Attributes:
        x: The solution.
        cost: The sum of each cost times its unknown, as the numbers are written.
    """

    x: Array
    cost: Exact


class EndlessCostError(NoAnswerError):
    """The cost can fall without end, by way of this unknown."""

    def __init__(self, unknown: int) -> None:
        super().__init__(unknown)
        self.unknown = unknown


def _as_prices(data: Any) -> Array:
    """The numbers as a max-plus array, which reads them exactly. The keys of a dict become its labels."""
    if isinstance(data, dict):
        prices = as_array(list(data.values()), MAXPLUS)
        labels = Binding(map(str, data))
        return Array(parts_of(prices), MAXPLUS, (labels,))
    return as_array(data, MAXPLUS)


def exact_costs(costs: Any, size: int, names: Labels) -> list[Exact]:
    prices = _as_prices(costs)
    prices = matched(prices, 0, names, ("the costs", "the unknowns"))
    if prices.shape != (size,) or not prices.layers.all():
        raise InputError(f"costs must be {size} finite numbers, one for each unknown; got {prices!r}")
    values: list[Exact] = prices.moduli.tolist()
    return values


def whole_costs(weights: Any, size: int, names: Labels) -> list[int]:
    """Positive integers that rank the supports as the weights do, and break ties towards minimal ones."""
    if weights is None:
        return [1] * size
    prices = _as_prices(weights)
    prices = matched(prices, 0, names, ("the weights", "the unknowns"))
    values = prices.moduli.tolist()
    if prices.shape != (size,) or not prices.layers.all() or min(values, default=0) < 0:
        raise InputError(f"weights must be {size} numbers, one for each unknown and none below 0; got {prices!r}")
    scale = math.lcm(*(value.denominator for value in values))
    costs = [int(value * scale) for value in values]
    if all(costs):
        return costs
    # A weight of 0 would let a needless unknown stay. So each pays 1 more, and these weigh less than a unit in all.
    return [cost * (size + 1) + 1 for cost in costs]
