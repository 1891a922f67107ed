"""The 2-opt search of pair/route.cpp as a Python and NumPy operator."""

import json
from pathlib import Path

import numpy as np

NEIGHBOR_COUNT = 8
MIN_GAIN = 1e-3


class Instance:
    """A .ttp file with CEIL_2D distances, which are held as a matrix."""

    def __init__(self, path: Path) -> None:
        lines = [line for line in path.read_text().splitlines() if line.strip()]
        header = {key.strip(): value for key, _, value in (line.partition(":") for line in lines)}
        self.size = int(header["DIMENSION"])
        self.rent = float(header["RENTING RATIO"])
        self.top_speed = float(header["MAX SPEED"])
        self.slowing = (self.top_speed - float(header["MIN SPEED"])) / float(
            header["CAPACITY OF KNAPSACK"]
        )
        cities = 1 + next(at for at, line in enumerate(lines) if line.startswith("NODE_COORD"))
        items = cities + self.size + 1
        _, x, y = np.loadtxt(lines[cities:items - 1], ndmin=2).T
        self.items = np.loadtxt(lines[items:items + int(header["NUMBER OF ITEMS"])], ndmin=2)
        self.distance = np.ceil(np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2))
        others = self.distance + np.diag(np.full(self.size, np.inf))
        nearest = np.argsort(others, axis=1, kind="stable")[:, :min(NEIGHBOR_COUNT, self.size - 1)]
        self.neighbors: list[list[int]] = nearest.tolist()


class TwoOpt:
    """Tests a move by one vectorised pass over the reversed segment alone."""

    def __init__(self, instance: Instance, solution: str) -> None:
        self.instance = instance
        tour, self.picked = (json.loads(line) for line in solution.splitlines())
        self.tour: list[int] = [city - 1 for city in tour] + [0]
        self.weight = np.zeros(instance.size)
        for item in self.picked:
            _, _, weight, city = instance.items[item - 1]
            self.weight[int(city) - 1] += weight
        self.tested = 0
        self.gained = 0.0
        self.refresh()

    def refresh(self) -> None:
        """Lists serve single look-ups, which are slow on arrays."""
        tour = np.array(self.tour)
        self.length = self.instance.distance[tour[:-1], tour[1:]]
        self.speed = self.instance.top_speed - self.instance.slowing * np.cumsum(
            self.weight[tour[:-1]]
        )
        self.speeds: list[float] = self.speed.tolist()
        self.time_before: list[float] = [0.0, *np.cumsum(self.length / self.speed).tolist()]
        self.position: list[int] = np.argsort(tour[:-1]).tolist()

    def gain_at_ends(self, first: int, last: int) -> float:
        """The old time of all changed edges, less the new time of the two joining ones."""
        tour, distance = self.tour, self.instance.distance
        entering: float = distance.item(tour[first - 1], tour[last]) / self.speeds[first - 1]
        leaving: float = distance.item(tour[first], tour[last + 1]) / self.speeds[last]
        return self.time_before[last + 1] - self.time_before[first - 1] - entering - leaving

    def gain(self, first: int, last: int) -> float:
        mirror = self.speeds[first - 1] + self.speeds[last]
        inside = float(self.length[first:last].dot(1 / (mirror - self.speed[first:last])))
        return self.instance.rent * (self.gain_at_ends(first, last) - inside)

    def sweep(self) -> None:
        for city, neighbors in enumerate(self.instance.neighbors):
            for other in neighbors:
                a, b = self.position[city], self.position[other]
                first, last = (a + 1, b) if a < b else (b + 1, a)
                if first >= last:
                    continue
                self.tested += 1
                gain = self.gain(first, last)
                if gain > MIN_GAIN:
                    self.tour[first:last + 1] = self.tour[last:first - 1:-1]
                    self.gained += gain
                    self.refresh()

    def solution(self) -> str:
        return f"{json.dumps([city + 1 for city in self.tour[:-1]])}\n{json.dumps(self.picked)}\n"


class BoundedTwoOpt(TwoOpt):
    """First tries to refuse a move in O(1), by Jensen's inequality, as FastEnv does."""

    def refresh(self) -> None:
        super().refresh()
        self.length_before: list[float] = [0.0, *np.cumsum(self.length).tolist()]
        self.moment_before: list[float] = [0.0, *np.cumsum(self.length * self.speed).tolist()]

    def gain(self, first: int, last: int) -> float:
        length = self.length_before[last] - self.length_before[first]
        moment = self.moment_before[last] - self.moment_before[first]
        mirror = self.speeds[first - 1] + self.speeds[last]
        least_inside = length / (mirror - moment / length) if length > 0 else 0
        bound = self.instance.rent * (self.gain_at_ends(first, last) - least_inside)
        return super().gain(first, last) if bound > MIN_GAIN else bound
