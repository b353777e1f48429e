"""The soft-thresholded SVD by NumPy, with the noise level taken from what the rank leaves."""

import numpy as np
from harness import Array, load, race, save


def estimate(spectra: Array) -> Array:
    """The nearest matrix within the automatic radius."""
    rows, columns = spectra.shape
    left, values, right = np.linalg.svd(spectra, full_matrices=False)
    ranks = np.arange(len(values))
    beyond = np.cumsum(values[::-1] ** 2)[::-1]
    edges = np.sqrt(beyond / ((rows - ranks) * (columns - ranks))) * (rows**0.5 + columns**0.5)
    rank = int(np.argmax(values <= edges))
    result: Array = (left[:, :rank] * (values[:rank] - edges[rank])) @ right[:rank]
    return result


if __name__ == "__main__":
    spectra = load("spectra")
    save("estimate", race({"NumPy SVD": lambda: estimate(spectra)}))
