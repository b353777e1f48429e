"""Results of SciPy, NumPy, pybaselines and PyWavelets, for the tests to compare with.

With no arguments, it rewrites expected.json from the first spectrum of the shipped Tecator data.
With a spectra CSV, it prints the same for every eighth spectrum of that file.
The versions are pinned in benches/peers/requirements.txt.
"""

import csv
import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pywt
from numpy.typing import NDArray
from pybaselines import Baseline
from pybaselines.utils import whittaker_smooth
from scipy.signal import detrend, savgol_filter
from scipy.stats import zscore

Array = NDArray[np.float64]
HERE = Path(__file__).parent


def read(path: Path) -> tuple[Array, Array]:
    """The axis and the spectra, without the reference columns."""
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    first = next(i for i, name in enumerate(header) if name[0].isdigit())
    return np.array(header[first:], dtype=float), np.array(
        [row[first:] for row in rows], dtype=float
    )


def wavelet(y: Array, name: str, levels: int, noise_levels: int, background: bool) -> Array:
    """Drops the finest scales and, unless it is wanted, the background."""
    approximation, details = y, []
    for level in range(levels):
        approximation, detail = pywt.dwt(approximation, name, mode="symmetric")
        details.append(detail * (level >= noise_levels))
    scales = [approximation * background, *reversed(details)]
    return np.asarray(pywt.waverec(scales, name, mode="symmetric")[: len(y)])


def without(method: Callable[..., tuple[Array, object]], y: Array, **settings: float) -> Array:
    """A spectrum minus its baseline."""
    return y - method(y, **settings)[0]


def steps(x: Array) -> dict[str, Callable[[Array], Array]]:
    """Each step's text, with the call that should give the same. The axis ascends."""
    by_channel, by_position = Baseline(), Baseline(x)
    low, high = int(x[0]) + 2, int(x[-1]) - 2
    channels = f"resample(from={x[0]},to={x[-1]},points={len(x)})"
    even, spacing = np.linspace(x[0], x[-1], len(x), retstep=True)

    def savgol(y: Array, window: int, order: int, deriv: int) -> Array:
        return np.asarray(savgol_filter(np.interp(even, x, y), window, order, deriv, spacing))

    steps: dict[str, Callable[[Array], Array]] = {
        f"{channels} savgol(window=15,order=2,deriv=1)": partial(
            savgol, window=15, order=2, deriv=1
        ),
        f"{channels} savgol(window=9,order=3)": partial(savgol, window=9, order=3, deriv=0),
        f"{channels} savgol(window=21,order=4,deriv=2)": partial(
            savgol, window=21, order=4, deriv=2
        ),
        f"{channels} detrend": lambda y: detrend(np.interp(even, x, y)),
        f"resample(from={low},to={high},points=77)": lambda y: np.interp(
            np.linspace(low, high, 77), x, y
        ),
        "snv": lambda y: zscore(y, ddof=1),
        "area": lambda y: y / np.trapezoid(y, x),
        "detrend(order=3)": partial(without, by_position.poly, poly_order=3),
        "whittaker(lambda=50)": lambda y: whittaker_smooth(y, lam=50),
        "asls(lambda=1e5,p=0.02)": partial(without, by_channel.asls, lam=1e5, p=0.02),
        "arpls(lambda=1e5)": partial(without, by_channel.arpls, lam=1e5),
        "airpls(lambda=1e5)": partial(without, by_channel.airpls, lam=1e5),
        "snip(half-window=20)": partial(without, by_channel.snip, max_half_window=20),
        "rubberband": partial(without, by_position.rubberband),
        "wavelet(levels=6)": lambda y: wavelet(y, "sym11", 6, 1, False),
        "wavelet(name=db4,levels=3,noise-levels=2,background=keep)": lambda y: wavelet(
            y, "db4", 3, 2, True
        ),
        "wavelet(name=coif3,levels=4,noise-levels=0)": lambda y: wavelet(y, "coif3", 4, 0, False),
        "wavelet(name=haar,levels=5)": lambda y: wavelet(y, "haar", 5, 1, False),
    }
    if len(x) >= 128:
        steps["wavelet"] = lambda y: wavelet(y, "sym11", 7, 1, False)
    return steps


def results(x: Array, spectra: Array) -> str:
    """JSON with a list of results for each step, and a line for each step."""
    lines = (
        f"{json.dumps(text)}: {json.dumps([step(y).tolist() for y in spectra])}"
        for text, step in steps(x).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    if len(sys.argv) > 1:
        axis, values = read(Path(sys.argv[1]))
        print(results(axis, values[::8]))
    else:
        axis, values = read(HERE.parents[3] / "docs/data/tecator.csv")
        (HERE / "expected.json").write_text(results(axis, values[:1]))
