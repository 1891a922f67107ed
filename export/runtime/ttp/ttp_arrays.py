"""What follows the imports is appended to the Python wrapper of a TTP library."""

import ctypes
from typing import Iterable

from wrapper import Instance, Solution, _array, _call, _make, _own, _whole


class _Item(ctypes.Structure):
    _fields_ = [("profit", ctypes.c_double), ("weight", ctypes.c_double), ("city", ctypes.c_int32)]


def instance_from_arrays(cities: Iterable[tuple[float, float]],
                         items: Iterable[tuple[float, float, int]], capacity: float, rent: float,
                         min_speed: float = 0.1, max_speed: float = 1,
                         round_up: bool = True) -> Instance:
    """Cities are (x, y) and items (profit, weight, city). Distances round up or to the nearest."""
    points = list(cities)
    count, xs = _array(ctypes.c_double, (x for x, _ in points))
    _, ys = _array(ctypes.c_double, (y for _, y in points))
    packed = _array(_Item, (_Item(profit, weight, _whole(ctypes.c_int32, city))
                            for profit, weight, city in items))
    numbers = map(ctypes.c_double, (capacity, min_speed, max_speed, rent))
    return Instance(_make("instance_from_arrays", count, xs, ys, *packed, *numbers,
                          0 if round_up else 1))


def solution_from_arrays(instance: Instance, tour: Iterable[int],
                         packing: Iterable[int]) -> Solution:
    """The tour starts at city 0 and does not repeat it; the packing has a 0 or 1 for each item."""
    tour, packing = list(tour), list(packing)
    handle = _make("solution_from_arrays", _own(instance, Instance),
                   *_array(ctypes.c_int32, (_whole(ctypes.c_int32, city) for city in tour)),
                   *_array(ctypes.c_uint8, (_whole(ctypes.c_uint8, picked) for picked in packing)))
    return Solution(instance, handle, (solution_from_arrays, (instance, tour, packing)))


def solution_to_arrays(solution: Solution) -> tuple[list[int], list[int]]:
    """The tour and the packing."""
    cities, items = ctypes.c_size_t(), ctypes.c_size_t()
    _call("solution_sizes", _own(solution), ctypes.byref(cities), ctypes.byref(items))
    tour, packing = (ctypes.c_int32 * cities.value)(), (ctypes.c_uint8 * items.value)()
    _call("solution_to_arrays", solution, cities, tour, items, packing)
    return list(tour), list(packing)
