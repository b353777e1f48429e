"""MCR-ALS by pyMCR, with non-negative least squares on both sides and no early stop."""

import logging

from harness import Array, load, race, save
from pymcr.mcr import McrAR

ITERATIONS = 100


def resolve(spectra: Array, start: Array) -> tuple[Array, Array]:
    """The amounts and the spectra after the last iteration."""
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
    amounts, components = race({"pyMCR": lambda: resolve(spectra, start)})
    save("amounts", amounts)
    save("components", components)
