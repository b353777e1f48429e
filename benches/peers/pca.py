"""PCA with scores, by scikit-learn's two fast solvers."""

from functools import partial

from harness import load, race, save
from sklearn.decomposition import PCA

if __name__ == "__main__":
    spectra = load("spectra")
    modes = {
        f"scikit-learn, {solver}": partial(
            PCA(10, svd_solver=solver, random_state=0).fit_transform, spectra
        )
        for solver in ("covariance_eigh", "randomized")
    }
    save("scores", race(modes))
