"""NumPy's correlation and PCA maps of an ENVI cube: maps.py HEADER FOLDER."""

import re
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def read_cube(header: Path) -> NDArray[np.float64]:
    """Rows × columns × bands, from a little-endian file of 32-bit floats or 16-bit counts."""
    fields = dict(re.findall(r"^([a-z ]+?) *= *(\w+)", header.read_text().lower(), re.MULTILINE))
    values = np.fromfile(header.with_suffix(".raw"), {"4": "<f4", "12": "<u2"}[fields["data type"]])
    sizes = [int(fields[name]) for name in ("lines", "samples", "bands")]
    nesting = {"bip": [0, 1, 2], "bil": [0, 2, 1], "bsq": [2, 0, 1]}[fields["interleave"]]
    stored = values.reshape([sizes[dimension] for dimension in nesting])
    return np.asarray(stored.transpose(np.argsort(nesting)), dtype=np.float64)


if __name__ == "__main__":
    cube, folder = read_cube(Path(sys.argv[1])), Path(sys.argv[2])
    pixels = cube.reshape(-1, cube.shape[2])
    correlation = np.array([np.corrcoef(pixel, cube[15, 20])[0, 1] for pixel in pixels])
    np.save(folder / "numpy-correlation.npy", correlation.reshape(cube.shape[:2]))

    centred = pixels - pixels.mean(axis=0)
    for number, loading in enumerate(np.linalg.svd(centred, full_matrices=False).Vh[:3], start=1):
        scores = centred @ loading * np.sign(loading[np.abs(loading).argmax()])
        np.save(folder / f"numpy-pc{number}.npy", scores.reshape(cube.shape[:2]))
