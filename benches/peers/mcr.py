"""MCR-ALS by NumPy and by pyMCR: non-negative least squares on both sides, and no early stop."""

import logging
from itertools import combinations

import numpy as np
from harness import Array, close, load, race, save
from pymcr.mcr import McrAR

ITERATIONS = 100


def non_negative(gram: Array, products: Array) -> Array:
    """Exact non-negative least squares for all rows at once, from the normal equations.

    It solves freely, and then tries each smaller set of components on the rows that went negative.
    """
    solution: Array = products @ np.linalg.inv(gram)
    negative = np.flatnonzero((solution < 0).any(axis=1))
    if negative.size == 0:
        return solution
    doubtful = products[negative]
    best = np.zeros_like(doubtful)
    best_gain = np.zeros(len(doubtful))
    for size in range(1, len(gram)):
        for subset in combinations(range(len(gram)), size):
            block = np.ix_(subset, subset)
            inverse = np.zeros_like(gram)
            inverse[block] = np.linalg.inv(gram[block])
            trial = doubtful @ inverse
            gain = np.einsum("ij,ij->i", trial, doubtful)
            better = (trial >= 0).all(axis=1) & (gain > best_gain)
            best[better] = trial[better]
            best_gain[better] = gain[better]
    solution[negative] = best
    return solution


def by_numpy(spectra: Array, start: Array) -> tuple[Array, Array]:
    """The amounts and the spectra after the last iteration."""
    components = start
    for _ in range(ITERATIONS):
        amounts = non_negative(components @ components.T, spectra @ components.T)
        components = non_negative(amounts.T @ amounts, (amounts.T @ spectra).T).T
    return amounts, components


def by_pymcr(spectra: Array, start: Array) -> tuple[Array, Array]:
    """The same, with SciPy's solver called for each row."""
    mcr = McrAR(
        c_regr="NNLS",
        st_regr="NNLS",
        c_constraints=[],
        st_constraints=[],
        max_iter=ITERATIONS,
        tol_increase=None,
        tol_n_increase=None,
        tol_n_above_min=None,
    )
    mcr.fit(spectra, ST=start)
    assert mcr.n_iter == ITERATIONS
    return mcr.C_, mcr.ST_


if __name__ == "__main__":
    # pyMCR logs to standard output, which carries the times.
    logging.disable()
    spectra, start = load("spectra"), load("start")
    amounts, components = race(
        {
            "NumPy, all rows at once": lambda: by_numpy(spectra, start),
            "pyMCR": lambda: by_pymcr(spectra, start),
        },
        agree=lambda one, other: all(close(a, b, 1e-8) for a, b in zip(one, other, strict=True)),
    )
    save("amounts", amounts)
    save("components", components)
