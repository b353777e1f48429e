"""The variance between moving windows of every size, by NumPy with a summed-area table."""

from functools import partial

import numpy as np
from harness import Array, load, race, save


def curve(image: Array) -> Array:
    """Differences down and then across, and the variance from a sum and a dot product."""
    table = np.zeros((image.shape[0] + 1, image.shape[1] + 1))
    table[1:, 1:] = (image - image.mean()).cumsum(axis=0).cumsum(axis=1)
    variances = np.empty(min(image.shape))
    for side in range(1, len(variances) + 1):
        strips = table[side:] - table[:-side]
        sums = (strips[:, side:] - strips[:, :-side]).ravel()
        variances[side - 1] = (sums @ sums / sums.size - sums.mean() ** 2) / side**4
    return variances


if __name__ == "__main__":
    save("variances", race({"NumPy": partial(curve, load("map"))}))
