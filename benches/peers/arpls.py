"""arPLS by pybaselines, which uses numba and pentapy where they are installed."""

import numpy as np
from harness import Array, load, race, save
from pybaselines import Baseline


def corrected(spectra: Array) -> Array:
    """One fitter serves all spectra, so that it sets up its equations once."""
    fitter = Baseline(check_finite=False, assume_sorted=True)
    return np.array([y - fitter.arpls(y, lam=1e5)[0] for y in spectra])


if __name__ == "__main__":
    raw = load("spectra")
    corrected(raw[:2])  # numba compiles outside the timed run
    save("corrected", race({"pybaselines": lambda: corrected(raw)}))
