"""Writes scipy.json: diffusion signals by plain sums, and SciPy's fits of measured curves.

SPECTRA_REFERENCE_DATA must name the folder of reference data. Lengths are in mm and times in ps.
"""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.optimize import least_squares

Array = NDArray[np.float64]


def boundary_factor(inside: float, outside: float) -> float:
    """A, by adaptive quadrature."""

    def reflectance(cosine: float) -> float:
        beyond = 1 - (inside / outside) ** 2 * (1 - cosine**2)
        if beyond <= 0:
            return 1.0
        s = (inside * cosine - outside * beyond**0.5) / (inside * cosine + outside * beyond**0.5)
        p = (outside * cosine - inside * beyond**0.5) / (outside * cosine + inside * beyond**0.5)
        return float(s**2 + p**2) / 2

    critical = [max(1 - (outside / inside) ** 2, 0) ** 0.5]
    first = quad(lambda c: reflectance(c) * c, 0, 1, points=critical, epsabs=1e-13)[0]
    second = quad(lambda c: reflectance(c) * c * c, 0, 1, points=critical, epsabs=1e-13)[0]
    return float((1 + 3 * second) / (1 - 2 * first))


@dataclass
class Sample:
    """A half-space has no thickness, and a whole face no distance."""

    through: bool
    thickness: float | None
    distance: float | None
    index: float
    outside: float = 1.0

    def __post_init__(self) -> None:
        self.boundary = boundary_factor(self.index, self.outside)

    def flux(self, mua: float, musp: float, times: Array) -> Array:
        """Eq. 1 of Abrahamsson et al. as printed, and its counterpart for reflectance."""
        diffusion, speed = 1 / (3 * (mua + musp)), 0.299792458 / self.index
        z0, ze, d = 1 / musp, 2 * self.boundary * diffusion, self.thickness or 0
        m = np.arange(-40, 41)[:, None] if d else np.zeros((1, 1))
        start = d * (self.through - 2 * m)
        z1, z2 = start - 4 * m * ze - z0, start - (4 * m - 2) * ze + z0
        t = np.maximum(times, 1e-9)
        spread = 4 * diffusion * speed * t
        total = (z1 * np.exp(-(z1**2) / spread) - z2 * np.exp(-(z2**2) / spread)).sum(axis=0)
        flux = np.exp(-mua * speed * t) * total / (2 * t * np.sqrt(np.pi * spread))
        if self.distance is not None:
            flux *= np.exp(-(self.distance**2) / spread) / (np.pi * spread)
        return np.asarray(flux if self.through else -flux)


def signals(sample: Sample, mua: float, musp: float) -> dict[str, Any]:
    """The pulse at a few times, and its integral."""
    times = np.array([20.0, 60, 150, 400, 1000, 2000])
    grid = np.exp(np.arange(-12, 10, 0.01))
    return asdict(sample) | {
        "boundary": sample.boundary,
        "medium": [mua, musp],
        "times": times.tolist(),
        "flux": sample.flux(mua, musp, times).tolist(),
        "steady": float(0.01 * grid @ sample.flux(mua, musp, grid)),
    }


def fit(file: str, name: str, sample: Sample, quiet: list[int], free_delay: bool) -> dict[str, Any]:
    """A fit from 20 % to 10 % of the peak, with weights of 1/counts."""
    path = Path(os.environ["SPECTRA_REFERENCE_DATA"]) / "photon" / file
    lines = [line.split(",") for line in path.read_text().splitlines()]
    rows = {cells[0]: np.array(cells[1:], dtype=float) for cells in lines}
    times, counts = np.linspace(0, 1e3 * rows["sample"][-1], len(rows[name])), rows[name]
    dark = (times >= quiet[0]) & (times <= quiet[1])
    curve, response = counts - counts[dark].mean(), rows["irf"] - rows["irf"][dark].mean()

    top = int(curve.argmax())
    levels = np.where(np.arange(len(curve)) < top, 0.2, 0.1) * curve[top]
    dips = np.flatnonzero(np.convolve(curve <= levels, np.ones(3), "valid") == 3)
    first, end = int(dips[dips < top].max() + 3), int(dips[dips > top].min())

    def residuals(p: Array) -> Array:
        lags = np.arange(first - len(times) + 1, end) * times[1] - (p[3] if free_delay else 0)
        model = np.convolve(sample.flux(p[0], p[1], lags), response, "valid")
        return np.asarray(
            (p[2] * model / model.max() - curve[first:end]) / counts[first:end] ** 0.5
        )

    starts = ([0.01, musp, curve[top], 0][: 3 + free_delay] for musp in (0.3, 1, 3))
    lower = [0, 0.01, 0, -np.inf][: 3 + free_delay]
    options = {"bounds": (lower, np.inf), "x_scale": "jac", "ftol": 1e-13, "xtol": 1e-13}
    found = min((least_squares(residuals, s, **options) for s in starts), key=lambda f: f.cost)
    reduced = 2 * found.cost / (end - first - len(found.x))
    errors = np.sqrt(reduced * np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    return asdict(sample) | {
        "file": file,
        "name": name,
        "quiet": quiet,
        "free_delay": free_delay,
        "channels": [first, end],
        "medium": found.x[:2].tolist(),
        "errors": errors[:2].tolist(),
        "reduced_chi_square": reduced,
    }


def main() -> None:
    cases = [
        (Sample(True, 2.3, None, 1.5), 0.02, 15),
        (Sample(True, 2.3, 4, 1.5), 0.02, 40),
        (Sample(True, 20, 5, 1.33, 1.45), 0.01, 1),
        (Sample(False, 2.3, None, 1.5), 0.03, 30),
        (Sample(False, 10, 8, 1.4), 0.01, 1.2),
        (Sample(False, 3, 7, 1.4), 0.01, 20),
        (Sample(False, None, 15, 1.41), 0.01, 1),
        (Sample(False, None, None, 1.4, 1.33), 0.02, 2),
    ]
    measured = [
        ("phantoms_800nm.csv", "B5", Sample(False, None, 15, 1.41), [1801, 2799]),
        ("phantoms_800nm.csv", "C5", Sample(False, None, 15, 1.41), [1801, 2799]),
        ("dtof_700nm.csv", "dtof", Sample(False, None, 25.6, 1.5), [1500, 3300]),
    ]
    stored = {
        "scipy": scipy.__version__,
        "signals": [signals(*case) for case in cases],
        "fits": [fit(*curve, free) for curve in measured for free in (False, True)],
    }
    Path(__file__).with_name("scipy.json").write_text(json.dumps(stored) + "\n")


if __name__ == "__main__":
    main()
