"""Reading a table of spectra with pandas' C parser, which uses one thread."""

import numpy as np
import pandas as pd
from harness import race, save

REFERENCE_COLUMNS = 3

if __name__ == "__main__":
    table = race(
        {
            "pandas": lambda: pd.read_csv("spectra.csv", index_col=0),
            "pandas, told the type": lambda: pd.read_csv(
                "spectra.csv", index_col=0, dtype=np.float64, na_filter=False
            ),
            "pandas, in one piece": lambda: pd.read_csv(
                "spectra.csv", index_col=0, na_filter=False, low_memory=False
            ),
        }
    )
    save("values", table.to_numpy()[:, REFERENCE_COLUMNS:])
