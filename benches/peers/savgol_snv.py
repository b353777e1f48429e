"""A first derivative and SNV, with SciPy and NumPy."""

import numpy as np
from harness import Array, load, race, save
from scipy.signal import savgol_filter


def process(spectra: Array) -> Array:
    """Works in place after the filter, which is NumPy's fastest way."""
    result: Array = savgol_filter(spectra, 15, 2, deriv=1, axis=1)
    result -= result.mean(axis=1, keepdims=True)
    result /= np.sqrt(np.einsum("ij,ij->i", result, result) / (result.shape[1] - 1))[:, None]
    return result


if __name__ == "__main__":
    raw = load("spectra")
    save("processed", race({"SciPy and NumPy": lambda: process(raw)}))
