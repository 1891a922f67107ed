"""Python interface to libcoevo_PROBLEM.so, which must lie beside this file.

The library runs evolved code in this process, with no sandbox. Indices are 0-based. A search
releases the GIL, so several threads can solve at once. Instances and solutions can be pickled,
so `multiprocessing` can pass them between processes.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import signal
import threading
import warnings
import weakref
from typing import Any, Callable, Iterable, Iterator, Optional, Tuple, Union

Path = Union[str, "os.PathLike[str]"]
Progress = Callable[[float, float], Optional[bool]]
_Recipe = Tuple[Callable[..., Any], Tuple[Any, ...]]

_library = ctypes.CDLL(os.path.join(os.path.dirname(os.path.abspath(__file__)),
                                    "libcoevo_PROBLEM.so"))
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_double, ctypes.c_double)
_library.coevo_last_error.restype = ctypes.c_char_p
_library.coevo_PROBLEM_version.restype = ctypes.c_char_p
_library.coevo_PROBLEM_solution_warning.restype = ctypes.c_char_p


class Error(Exception):
    """The library refused or failed; `code` is the C interface's error code."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(code, message)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[1])


class Infeasible(Error):
    """A solution is not feasible, or none was found."""


def _call(name: str, *arguments: object) -> None:
    code = getattr(_library, "coevo_PROBLEM_" + name)(*arguments)
    if code != 0:
        message = _library.coevo_last_error().decode(errors="replace")
        raise (Infeasible if code == 1 else Error)(code, message)


def _make(name: str, *arguments: object) -> ctypes.c_void_p:
    handle = ctypes.c_void_p()
    _call(name, *arguments, ctypes.byref(handle))
    return handle


def _whole(kind: Any, value: float) -> Any:
    """Converts to a C integer; ctypes alone would let a value that does not fit wrap around."""
    if not -2**64 < value < 2**64 or kind(int(value)).value != value:
        raise Error(2, f"{value} is not a whole number that fits a {kind.__name__}")
    return kind(int(value))


def _array(kind: Any, values: Iterable[Any]) -> tuple[ctypes.c_size_t, Any]:
    elements = list(values)
    return ctypes.c_size_t(len(elements)), (kind * len(elements))(*elements)


def _path(path: Path) -> bytes:
    if b"\0" in os.fsencode(path):
        raise Error(2, "a path holds a null character")
    return os.fsencode(path)


def version() -> str:
    """The version of the coevo-jit that wrote the library."""
    return str(_library.coevo_PROBLEM_version().decode())


def solve_file(instance_path: Path, seconds: float, seed: int, solution_path: Path) -> float:
    """Reads an instance, searches, writes the best solution and returns its objective."""
    objective = ctypes.c_double()
    _call("solve_file", _path(instance_path), ctypes.c_double(seconds),
          _whole(ctypes.c_uint64, seed), _path(solution_path), ctypes.byref(objective))
    return objective.value


class Solution:
    """Comes from an Instance. It need not be feasible unless a search found it."""

    def __init__(self, instance: Instance, handle: ctypes.c_void_p,
                 recipe: Optional[_Recipe] = None) -> None:
        self.instance = instance
        self._recipe = recipe  # Only a feasible solution has a text to be remade from.
        self._as_parameter_ = handle
        weakref.finalize(self, _library.coevo_PROBLEM_solution_free, handle).atexit = False

    def __reduce__(self) -> _Recipe:
        return self._recipe or (Instance.solution_from_text, (self.instance, self.text))

    @property
    def objective(self) -> float:
        """Raises Infeasible, with the reason, as do `text` and `write`."""
        return self.instance.evaluate(self)

    @property
    def text(self) -> str:
        text = ctypes.c_char_p()
        _call("solution_to_text", self, ctypes.byref(text))
        return (text.value or b"").decode()

    def write(self, path: Path) -> None:
        _call("solution_to_file", self, _path(path))


class Instance:
    def __init__(self, handle: ctypes.c_void_p) -> None:
        self._as_parameter_ = handle
        weakref.finalize(self, _library.coevo_PROBLEM_instance_free, handle).atexit = False

    def __reduce__(self) -> _Recipe:
        return _instance_from_bytes, (self._bytes(),)

    def _bytes(self) -> bytes:
        text = ctypes.c_char_p()
        _call("instance_to_text", self, ctypes.byref(text))
        return text.value or b""

    @staticmethod
    def from_file(path: Path) -> Instance:
        return Instance(_make("instance_from_file", _path(path)))

    @staticmethod
    def from_text(text: str) -> Instance:
        return _instance_from_bytes(text.encode())

    def solution_from_file(self, path: Path) -> Solution:
        solution = Solution(self, _make("solution_from_file", self, _path(path)))
        try:
            self.evaluate(solution)
        except Infeasible:
            if os.path.isfile(path):
                with open(path, "rb") as file:
                    solution._recipe = _solution_from_bytes, (self, file.read())
        return solution

    def solution_from_text(self, text: str) -> Solution:
        return _solution_from_bytes(self, text.encode())

    def evaluate(self, solution: Solution) -> float:
        """The plain scorer's objective. Raises Infeasible."""
        objective = ctypes.c_double()
        _call("evaluate", self, _own(solution), ctypes.byref(objective))
        return objective.value

    def solve(self, seconds: float = 0, *, work: int = 0, seed: int = 1,
              start: Optional[Solution] = None, progress: Optional[Progress] = None) -> Solution:
        """Searches for `seconds` or, repeatably, for `work` units.

        `progress(seconds, objective)` is called about every 10 ms, and ends the search by
        returning True. An exception from it, or Ctrl-C, ends the search and is raised here.
        """
        raised: list[BaseException] = []
        interrupted = threading.Event()

        def report(_context: object, elapsed: float, objective: float) -> bool:
            try:
                return interrupted.is_set() or bool(progress and progress(elapsed, objective))
            except BaseException as error:
                raised.append(error)
                return True

        with _interrupt_sets(interrupted):
            solution = Solution(self, _make(
                "solve", self, ctypes.c_double(seconds), _whole(ctypes.c_int64, work),
                _whole(ctypes.c_uint64, seed), None if start is None else _own(start),
                _Callback(report), None))
        if raised:
            raise raised[0]
        warning = _library.coevo_PROBLEM_solution_warning(solution)
        if warning:
            warnings.warn(warning.decode(errors="replace"), RuntimeWarning, stacklevel=2)
        return solution


def _instance_from_bytes(text: bytes) -> Instance:
    return Instance(_make("instance_from_text", text, ctypes.c_size_t(len(text))))


def _solution_from_bytes(instance: Instance, text: bytes) -> Solution:
    return Solution(instance,
                    _make("solution_from_text", instance, text, ctypes.c_size_t(len(text))),
                    (_solution_from_bytes, (instance, text)))


def _own(handle: object, kind: type = Solution) -> object:
    """ctypes would pass a string or a number as if it were a handle."""
    if not isinstance(handle, kind):
        raise TypeError(f"expected {kind.__name__}, not {type(handle).__name__}")
    return handle


@contextlib.contextmanager
def _interrupt_sets(event: threading.Event) -> Iterator[None]:
    """Delays KeyboardInterrupt, which ctypes would print and drop on entering a callback."""
    usual = (threading.current_thread() is threading.main_thread()
             and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if usual:
        signal.signal(signal.SIGINT, lambda *_: event.set())
    try:
        yield
    finally:
        if usual:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        if event.is_set():
            raise KeyboardInterrupt
