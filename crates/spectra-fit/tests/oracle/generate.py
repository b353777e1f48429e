"""Writes scipy.json: Voigt profiles and one peak fit, from SciPy."""

import json
from pathlib import Path

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.optimize import curve_fit
from scipy.special import voigt_profile

Array = NDArray[np.float64]
SD_PER_FWHM = 1 / np.sqrt(8 * np.log(2))


def voigt(x: Array, gaussian_fwhm: float, lorentzian_fwhm: float) -> Array:
    """The profile of unit area."""
    return np.asarray(voigt_profile(x, gaussian_fwhm * SD_PER_FWHM, lorentzian_fwhm / 2))


def doublet(x: Array, *p: float) -> Array:
    """Two Voigt lines, each as area, centre and two widths, on a straight line."""
    first, second = (p[k] * voigt(x - p[k + 1], p[k + 2], p[k + 3]) for k in (0, 4))
    return first + second + p[8] + p[9] * x


def main() -> None:
    offsets = np.array([0, 0.3, 1, 2.5, 8, 9, 40, 1000])
    widths = [(1, 1), (3, 0.01), (0.01, 3), (0.3, 4), (0, 2), (2, 0)]
    profiles = [{"widths": w, "values": voigt(offsets, *w).tolist()} for w in widths]

    x = np.arange(81.0)
    truth = [12, 32, 6, 4, 7, 47, 5, 5, 0.2, 0.003]
    y = np.round(doublet(x, *truth) + np.random.default_rng(1).normal(0, 0.005, x.size), 4)
    best, covariance = curve_fit(doublet, x, y, truth, ftol=1e-14, xtol=1e-14)
    chosen = [0, 1, 4, 5]
    fit = {
        "y": y.tolist(),
        "areas_and_centres": best[chosen].tolist(),
        "errors": np.sqrt(np.diag(covariance))[chosen].tolist(),
        "rss": [float(np.sum((y - doublet(x, *best)) ** 2))],
    }
    found = {"scipy": scipy.__version__, "offsets": offsets.tolist(), "voigt": profiles, "fit": fit}
    Path(__file__).with_name("scipy.json").write_text(json.dumps(found) + "\n")


if __name__ == "__main__":
    main()
