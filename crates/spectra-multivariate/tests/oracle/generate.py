"""Rewrites expected.json with scikit-learn's and SciPy's results on the shipped Tecator data.

The versions are pinned in benches/peers/requirements.txt.
"""

import json
from pathlib import Path

import numpy as np
from scipy import stats
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVR

HERE = Path(__file__).parent

if __name__ == "__main__":
    table = np.loadtxt(
        HERE.parents[3] / "docs/data/tecator.csv", delimiter=",", skiprows=1, usecols=range(1, 104)
    )
    amounts, spectra = table[:, :3], table[:, 3:]
    fat = amounts[:, 1]
    found = {}

    for name, rows in {"tall": spectra, "wide": spectra[:40]}.items():
        pca = PCA(6, svd_solver="full").fit(rows)
        found[f"{name} variances"] = pca.explained_variance_
        found[f"{name} shares"] = pca.explained_variance_ratio_
        found[f"{name} last loading"] = pca.components_[5]
        found[f"{name} first scores"] = pca.transform(rows[:1])[0]

    pcr = make_pipeline(PCA(12, svd_solver="full"), LinearRegression()).fit(spectra, fat)
    found["pcr predictions"] = pcr.predict(spectra[:10])

    for name, scale in {"centred": False, "scaled": True}.items():
        pls1 = PLSRegression(14, scale=scale)
        folds = PredefinedSplit(np.arange(len(fat)) % 7)
        found[f"{name} held out"] = cross_val_predict(pls1, spectra, fat, cv=folds)[:10]
        found[f"{name} pls1 coefficients"] = pls1.fit(spectra, fat).coef_
        found[f"{name} pls1 first scores"] = pls1.x_scores_[0]
        pls2 = PLSRegression(8, scale=scale, tol=1e-28, max_iter=5000).fit(spectra, amounts)
        found[f"{name} pls2 predictions"] = pls2.predict(spectra[:4])

    for kernel in ("linear", "rbf"):
        svr = SVR(kernel=kernel, C=20, epsilon=0.5, gamma=0.05, tol=1e-7)
        found[f"{kernel} svr"] = svr.fit(spectra[:100], fat[:100]).predict(spectra[100:112])

    found["t"] = stats.t.ppf(0.975, [1, 7, 393, 80000])
    found["f"] = stats.f.ppf(0.99, [1, 6, 20, 10], [1, 394, 3, 81910])

    lines = (
        f"{json.dumps(name)}: {json.dumps(np.ravel(values).tolist())}"
        for name, values in found.items()
    )
    (HERE / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
