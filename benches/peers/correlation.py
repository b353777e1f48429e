"""Pearson's correlation of every pixel with the first, by NumPy in float32."""

from functools import partial

import numpy as np
from harness import load, race, save
from numpy.typing import NDArray

Singles = NDArray[np.float32]


def correlate(pixels: Singles, block: int) -> Singles:
    """Centres a block of pixels at a time; a small block stays in cache."""
    reference = pixels[0] - pixels[0].mean()
    reference /= np.linalg.norm(reference)
    averaging = np.full(pixels.shape[1], 1 / pixels.shape[1], dtype=np.float32)
    found = np.empty(len(pixels), dtype=np.float32)
    for start in range(0, len(pixels), block):
        part = pixels[start : start + block]
        centred = part - (part @ averaging)[:, None]
        lengths = np.sqrt(np.einsum("ij,ij->i", centred, centred))
        found[start : start + block] = centred @ reference / lengths
    return found


if __name__ == "__main__":
    pixels = load("pixels").astype(np.float32)
    modes = {
        "NumPy, whole": partial(correlate, pixels, len(pixels)),
        "NumPy, in blocks of 256 pixels": partial(correlate, pixels, 256),
    }
    save("map", race(modes))
