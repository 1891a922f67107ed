"""Uses the Python wrappers of a TTP and a TPP library in one process."""

import os
import pickle
import signal
import threading
import unittest

import coevo_tpp as tpp
import coevo_ttp as ttp

RECTANGLE = [(0, 0), (4, 0), (4, 3), (0, 3)]


def thief():
    return ttp.instance_from_arrays(RECTANGLE, [(100, 10, 3)], capacity=10, rent=1, min_speed=0.5)


class Wrappers(unittest.TestCase):
    def test_a_thief_from_arrays_picks_the_item_last(self):
        best = thief().solve(work=5_000_000)
        self.assertEqual(best.objective, 100 - (11 + 6))
        self.assertEqual(ttp.solution_to_arrays(best), ([0, 1, 2, 3], [1]))
        self.assertEqual(thief().solution_from_text(best.text).objective, best.objective)

    def test_a_purchaser_follows_one_way_distances(self):
        instance = tpp.instance_from_arrays([1, 1], [(1, 0, 5, 1), (2, 1, 7, 1)],
                                            distances=[[0, 9, 1], [1, 0, 9], [9, 1, 0]])
        best = instance.solve(work=5_000_000)
        tour, purchases = tpp.solution_to_arrays(best)
        self.assertEqual((best.objective, tour), (3 + 12, [0, 2, 1]))
        self.assertEqual(tpp.solution_from_arrays(instance, [0, 1, 2], purchases).objective, 39)

    def test_errors_are_exceptions_from_the_right_library(self):
        with self.assertRaisesRegex(ttp.Error, "absent.ttp"):
            ttp.Instance.from_file("absent.ttp")
        with self.assertRaisesRegex(tpp.Error, "absent.tpp"):
            tpp.solve_file("absent.tpp", 1, 1, "out")
        with self.assertRaises(ttp.Infeasible):
            ttp.solution_from_arrays(thief(), [0, 1, 1, 3], [0]).write("out")
        with self.assertRaisesRegex(ttp.Error, "fits"):
            ttp.solution_from_arrays(thief(), [0, 1, 2, 3], [256])
        with self.assertRaises(TypeError):
            thief().solve(1, start="a.sol")

    def test_an_infeasible_solution_survives_pickling(self):
        with open("twice.sol", "w") as file:
            file.write("[1,2,2,4]\n[]\n")
        shop = tpp.instance_from_arrays([1], [(1, 0, 5, 1)], markets=[(0, 0), (3, 4)])
        for solution in (ttp.solution_from_arrays(thief(), [0, 1, 1, 3], [0]),
                         thief().solution_from_file("twice.sol"),
                         tpp.solution_from_arrays(shop, [0], [])):
            copy = pickle.loads(pickle.dumps(solution))
            with self.assertRaises((ttp.Infeasible, tpp.Infeasible)):
                copy.instance.evaluate(copy)

    def test_progress_can_end_the_search(self):
        self.assertEqual(thief().solve(1e6, progress=lambda _, best: best == 83).objective, 83)
        with self.assertRaises(ZeroDivisionError):
            thief().solve(1e6, progress=lambda *_: 1 / 0)

    def test_ctrl_c_ends_the_search(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            thief().solve(1e6)


if __name__ == "__main__":
    unittest.main()
