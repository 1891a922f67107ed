"""What follows the imports is appended to the Python wrapper of a TPP library."""

import ctypes
from typing import Any, Iterable, Optional

from wrapper import Error, Instance, Solution, _array, _call, _make, _own, _whole


def _integers(values: Iterable[int]) -> tuple[ctypes.c_size_t, Any]:
    return _array(ctypes.c_int32, (_whole(ctypes.c_int32, value) for value in values))


def _rows(rows: Iterable[Iterable[int]], width: int, name: str) -> tuple[ctypes.c_size_t, Any]:
    table = [list(row) for row in rows]
    if any(len(row) != width for row in table):
        raise Error(2, f"each row of {name} must have {width} numbers")
    return ctypes.c_size_t(len(table)), _integers(value for row in table for value in row)[1]


def instance_from_arrays(demand: Iterable[int], offers: Iterable[tuple[int, int, int, int]], *,
                         markets: Optional[Iterable[tuple[float, float]]] = None,
                         distances: Optional[Iterable[Iterable[int]]] = None) -> Instance:
    """Offers are (market, product, price, quantity), and market 0 is the depot.

    Give either `markets` as (x, y), whose distances round down, or the square `distances`.
    """
    count, xs, ys, matrix = ctypes.c_size_t(), None, None, None
    if markets is not None:
        points = list(markets)
        count, xs = _array(ctypes.c_double, (x for x, _ in points))
        _, ys = _array(ctypes.c_double, (y for _, y in points))
    if distances is not None:
        rows = list(distances)
        count, matrix = _rows(rows, len(rows), "distances")
    return Instance(_make("instance_from_arrays", count, xs, ys, matrix, *_integers(demand),
                          *_rows(offers, 4, "offers")))


def solution_from_arrays(instance: Instance, tour: Iterable[int],
                         purchases: Iterable[tuple[int, int, int]]) -> Solution:
    """The tour starts at 0 and does not repeat it; purchases are (product, market, quantity)."""
    tour, rows = list(tour), [tuple(row) for row in purchases]
    handle = _make("solution_from_arrays", _own(instance, Instance), *_integers(tour),
                   *_rows(rows, 3, "purchases"))
    return Solution(instance, handle, (solution_from_arrays, (instance, tour, rows)))


def solution_to_arrays(solution: Solution) -> tuple[list[int], list[tuple[int, int, int]]]:
    """The tour and the purchases."""
    length, count = ctypes.c_size_t(), ctypes.c_size_t()
    _call("solution_sizes", _own(solution), ctypes.byref(length), ctypes.byref(count))
    tour, purchases = (ctypes.c_int32 * length.value)(), (ctypes.c_int32 * 3 * count.value)()
    _call("solution_to_arrays", solution, length, tour, count, purchases)
    return list(tour), [(row[0], row[1], row[2]) for row in purchases]
