"""Pearson IV peaks by SciPy's bounded least squares, with an analytic Jacobian.

SciPy gets spectra's starts, limits and unknowns: true height, centre, width, 1/M and nu/2M.
"""

import json
import time
from typing import Any

import numpy as np
from harness import Array, load, save
from scipy.optimize import least_squares


def unknowns(printed: Array) -> Array:
    """Peaks × 5, from i0, k0, w, M and nu as Keles et al. print them."""
    i0, k0, w, m, nu = printed.reshape(-1, 5).T
    skew = nu / (2 * m)
    height = i0 * (1 + skew**2) ** -m * np.exp(nu * np.arctan(skew))
    centre = k0 - skew * w / (2 * np.sqrt(2 ** (1 / m) - 1))
    return np.column_stack([height, centre, w * np.sqrt(1 + skew**2), 1 / m, skew])


class Peaks:
    """A sum of peaks less one spectrum. The Jacobian reuses the work of the residuals."""

    def __init__(self, x: Array, y: Array) -> None:
        self.x, self.y = x, y

    def residuals(self, p: Array) -> Array:
        height, centre, width, form, skew = p.reshape(-1, 5).T[:, :, None]
        stretch = 2 * np.sqrt((2**form - 1) * (1 + skew**2))
        offset = (self.x - centre) * (stretch / width)
        square = 1 + (offset - skew) ** 2
        turn = np.arctan(offset - skew) + np.arctan(skew)
        exponent = (np.log(square / (1 + skew**2)) + 2 * skew * turn) / -form
        unit = np.exp(exponent)
        self.kept = (stretch, offset, square, turn, exponent, unit)
        return np.asarray(height[:, 0] @ unit - self.y)

    def jacobian(self, p: Array) -> Array:
        height, _, width, form, skew = p.reshape(-1, 5).T[:, :, None]
        stretch, offset, square, turn, exponent, unit = self.kept
        outer = unit * (-height / form)
        slope = outer * 2 * offset / square
        growth = np.log(2) / 2 / (1 - 2**-form)
        columns = [
            unit,
            slope * (-stretch / width),
            slope * offset / -width,
            slope * offset * growth + outer * exponent,
            slope * (offset * (skew / (1 + skew**2)) - 1) + 2 * outer * turn,
        ]
        return np.stack(columns, axis=1).reshape(len(p), -1).T


def fit(x: Array, y: Array, start: Array, limits: Array, **options: Any) -> Array:
    """The residual sum of squares, and then the heights."""
    lower = np.tile([0, 0, 0, 0.01, -2], (len(start), 1))
    upper = np.tile([np.inf, 0, 0, 1 / 0.6, 2], (len(start), 1))
    lower[:, 1:3], upper[:, 1:3] = limits[:, ::2], limits[:, 1::2]
    model, inside = Peaks(x, y), np.clip(start, lower, upper).ravel()
    bounds = (lower.ravel(), upper.ravel())
    found = least_squares(model.residuals, inside, model.jacobian, bounds, **options)
    return np.concatenate([[2 * found.cost], found.x[::5]])


def main() -> None:
    x, spectra, starts, limits = load("axis")[0], load("spectra"), load("starts"), load("limits")
    present = load("present") > 0

    def fit_present(pixel: int, **options: Any) -> Array:
        kept, result = present[pixel], np.zeros(1 + len(limits))
        start = unknowns(starts[pixel])[kept]
        result[np.r_[True, kept]] = fit(x, spectra[pixel], start, limits[kept], **options)
        return result

    # Each pixel is a fit of its own, so the time for some of them scales to the image.
    count, tried = load("effort")[0].astype(int)
    pixels = np.unique(np.linspace(0, len(spectra) - 1, count).astype(int))
    modes: dict[str, dict[str, Any]] = {
        "SciPy, default settings": {},
        "SciPy, at our tolerance": {"ftol": 1e-4},
        "SciPy, at our tolerance, scaled by the Jacobian": {"ftol": 1e-4, "x_scale": "jac"},
    }
    seconds, fits = {}, []
    for name, options in list(modes.items())[:tried]:
        began = time.perf_counter()
        fits.append([fit_present(i, **options) for i in pixels])
        seconds[name] = (time.perf_counter() - began) * len(spectra) / len(pixels)
    # The fastest mode sets the time, but the most thorough one sets the standard.
    save("fits", np.column_stack([pixels, fits[0]]))
    print(json.dumps(seconds))


if __name__ == "__main__":
    main()
