"""Time-of-flight fits by SciPy: transmission over a slab's whole face, convolved with the response.

SciPy gets spectra's unknowns, weights and tolerance, and only the mirror sources that matter.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from harness import Array, load, race, save
from scipy.optimize import least_squares, leastsq

TOLERANCE = 1e-6
THICKNESS, INDEX, BOUNDARY, DELAY, WIDTH = load("setup")[0]
SPEED = 0.299792458 / INDEX
# The sources near ±d and ±3d, as multiples of the thickness, the edge and the source's depth.
MIRRORS = np.array(
    [row for m in (-1, 0, 1, 2) for row in ([1 - 2 * m, -4 * m, -1], [2 * m - 1, 4 * m - 2, -1])],
    dtype=float,
)


class Curve:
    """The weighted model less one curve. The Jacobian reuses the work of the residuals."""

    def __init__(self, counts: Array, first: int, response: Array) -> None:
        self.response, self.root = response, np.sqrt(counts / counts.mean())
        times = np.arange(first - len(response) + 1, first + len(counts)) * WIDTH - DELAY
        self.path = SPEED * np.maximum(times, 1e-3)
        self.power, self.inverse = self.path**-1.5, 1 / self.path

    def residuals(self, p: Array) -> Array:
        diffusion = 1 / (3 * (p[0] + p[1]))
        z = MIRRORS @ [THICKNESS, 2 * BOUNDARY * diffusion, 1 / p[1]]
        # The floor keeps exp from the slow path of underflow.
        gauss = np.exp(np.maximum(np.outer(z * z / (-4 * diffusion), self.inverse), -600))
        fade = self.power * np.exp(-p[0] * self.path)
        pulse = fade * (z @ gauss)
        shape = np.convolve(pulse, self.response, "valid")
        scale = len(shape) / shape.sum()
        self.kept = (diffusion, z, gauss, fade, pulse, shape * scale, scale)
        return np.asarray(shape * (p[2] * scale) / self.root - self.root)

    def columns(self, p: Array) -> Array:
        diffusion, z, gauss, fade, pulse, shape, scale = self.kept
        edge, depth = MIRRORS[:, 1] * (2 * BOUNDARY * diffusion), MIRRORS[:, 2] / p[1]
        half = z * z / (2 * diffusion)
        sums = np.array([edge, half * (z / 2 - edge), depth, -half * depth]) @ gauss
        by_extinction, by_depth = (sums[::2] + sums[1::2] * self.inverse) * fade
        by_extinction *= -3 * diffusion
        pulses = (by_extinction - pulse * self.path, by_extinction - by_depth / p[1])
        slopes = [np.convolve(each, self.response, "valid") * (p[2] * scale) for each in pulses]
        centred = [slope - slope.sum() / len(slope) * shape for slope in slopes]
        return np.asarray(np.array([*centred, shape]) / self.root)


def minpack(curve: Curve, start: Array) -> Array:
    """Unbounded, with the analytic Jacobian."""
    found = leastsq(curve.residuals, start, Dfun=curve.columns, col_deriv=True, ftol=TOLERANCE)
    return np.asarray(found[0])


def minpack_by_differences(curve: Curve, start: Array) -> Array:
    """Unbounded."""
    return np.asarray(leastsq(curve.residuals, start, ftol=TOLERANCE)[0])


def bounded(curve: Curve, start: Array) -> Array:
    """As SciPy is most often called."""
    found = least_squares(curve.residuals, start, bounds=(0, np.inf), x_scale="jac", ftol=TOLERANCE)
    return np.asarray(found.x)


def main() -> None:
    curves, stretches, response = load("curves"), load("stretches").astype(int), load("response")[0]
    lit = np.flatnonzero(response)
    response = response[lit[0] : lit[-1] + 1]

    def fit_all(solve: Callable[[Curve, Array], Array]) -> Array:
        found = [np.array([0.01, 50, 1])]
        for counts, (first, end) in zip(curves, stretches, strict=True):
            found.append(solve(Curve(counts[first:end], first - lit[0], response), found[-1]))
        return np.array(found[1:])

    modes = {
        "SciPy least_squares, bounded": bounded,
        "SciPy leastsq": minpack_by_differences,
        "SciPy leastsq, analytic Jacobian": minpack,
    }
    found = race({name: partial(fit_all, solve) for name, solve in modes.items()})
    save("absorption", found[:, 0])
    save("scattering", found[:, 1])


if __name__ == "__main__":
    main()
