"""The soft-thresholded SVD by NumPy, with the noise level taken from what the rank leaves."""

import numpy as np
from harness import Array, close, load, race, save


def rank_and_threshold(values: Array, rows: int, columns: int) -> tuple[int, float]:
    """How many of the falling singular values stand out of the noise, and its edge."""
    ranks = np.arange(len(values))
    beyond = np.cumsum(values[::-1] ** 2)[::-1]
    edges = np.sqrt(beyond / ((rows - ranks) * (columns - ranks))) * (rows**0.5 + columns**0.5)
    rank = int(np.argmax(values <= edges))
    return rank, float(edges[rank])


def by_eigh(spectra: Array) -> Array:
    """The nearest matrix within the automatic radius, from the eigenvectors of XᵀX."""
    squares, vectors = np.linalg.eigh(spectra.T @ spectra)
    values = np.sqrt(np.maximum(squares[::-1], 0))
    rank, threshold = rank_and_threshold(values, *spectra.shape)
    right = np.ascontiguousarray(vectors[:, ::-1][:, :rank])
    result: Array = (spectra @ right * (1 - threshold / values[:rank])) @ right.T
    return result


def by_svd(spectra: Array) -> Array:
    """The same from a full singular value decomposition."""
    left, values, right = np.linalg.svd(spectra, full_matrices=False)
    rank, threshold = rank_and_threshold(values, *spectra.shape)
    result: Array = (left[:, :rank] * (values[:rank] - threshold)) @ right[:rank]
    return result


if __name__ == "__main__":
    spectra = load("spectra")
    modes = {"NumPy eigh": lambda: by_eigh(spectra), "NumPy SVD": lambda: by_svd(spectra)}
    save("estimate", race(modes, agree=lambda one, other: close(one, other, 1e-6)))
