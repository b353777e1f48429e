"""Timing and file exchange for the peers. Run alone, it says which BLAS they get."""

import json
import time
from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Result = TypeVar("Result")

BUDGET_SECONDS = 2.0


def load(name: str) -> Array:
    """A table that the Rust side wrote."""
    return np.ascontiguousarray(np.load(f"{name}.npy"), dtype=np.float64)


def save(name: str, values: ArrayLike) -> None:
    """Hands a table to the Rust side."""
    np.save(f"{name}.npy", np.ascontiguousarray(np.atleast_2d(values), dtype=np.float64))


def best_of(work: Callable[[], Result]) -> tuple[Result, float]:
    """The last result, and the best time in seconds."""
    began = time.perf_counter()
    best = float("inf")
    while True:
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
        if time.perf_counter() - began > BUDGET_SECONDS:
            return result, best


def race(
    modes: Mapping[str, Callable[[], Result]],
    agree: Callable[[Result, Result], bool] | None = None,
) -> Result:
    """Prints each mode's best time for the Rust side, and returns the fastest one's result.

    The Rust side checks that result. With `agree`, every other mode's is checked against it.
    """
    timed = {name: best_of(work) for name, work in modes.items()}
    fastest = min(timed.values(), key=lambda entry: entry[1])[0]
    for name, (result, _) in timed.items():
        if agree is not None and not agree(result, fastest):
            raise SystemExit(f"{name} disagrees with the fastest rival")
    print(json.dumps({name: seconds for name, (_, seconds) in timed.items()}))
    return fastest


def close(found: Array, expected: Array, tolerance: float) -> bool:
    """Whether two tables agree within `tolerance` times the largest value."""
    return bool(np.abs(found - expected).max() <= tolerance * np.abs(expected).max())


def describe_blas() -> None:
    """Prints what threadpoolctl finds once NumPy's and SciPy's libraries are loaded."""
    import scipy.linalg  # noqa: F401
    from threadpoolctl import threadpool_info

    for pool in threadpool_info():
        kernel = pool.get("architecture", "no named kernel")
        library = f"{pool['internal_api']} {pool['version']}"
        print(f"peers' {library}: {kernel}, {pool['num_threads']} thread")


if __name__ == "__main__":
    describe_blas()
