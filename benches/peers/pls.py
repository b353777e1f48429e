"""Cross-validated PLS, in each of ikpls's four NumPy modes."""

import contextlib
import io
from functools import partial

import ikpls.fast_cross_validation.numpy
import ikpls.numpy
import numpy as np
from harness import Array, load, race, save


def squared_errors(known: Array, predicted: Array) -> Array:
    """The sum of squares for each number of components."""
    return np.asarray(((predicted - known) ** 2).sum(axis=(1, 2)))


def rmsecv(kind: type, algorithm: int, spectra: Array, target: Array) -> Array:
    """The error with 1 to 20 components, where row i is in fold i mod 10."""
    model = kind(algorithm=algorithm, scale_X=False, scale_Y=False)
    folds = np.arange(len(spectra)) % 10
    found = model.cross_validate(spectra, target, 20, folds, squared_errors, n_jobs=1, verbose=0)
    return np.asarray(np.sqrt(sum(found.values()) / len(spectra)))


if __name__ == "__main__":
    x, y = load("spectra"), load("target")
    kinds = {"plain": ikpls.numpy.PLS, "fast": ikpls.fast_cross_validation.numpy.PLS}

    def quietly(kind: type, algorithm: int) -> Array:
        """ikpls prints its progress whatever it is told."""
        with contextlib.redirect_stdout(io.StringIO()):
            return rmsecv(kind, algorithm, x, y)

    modes = {
        f"ikpls, {name} cross-validation, algorithm {algorithm}": partial(quietly, kind, algorithm)
        for name, kind in kinds.items()
        for algorithm in (1, 2)
    }
    save("rmsecv", race(modes))
