"""Repeats in Python the fits that peers.R sets beside mgcv, and prints the joint table.

Run from the repository's root, after: Rscript examples/validation/peers.R
"""

import re
import sys
import warnings
from pathlib import Path

import pandas as pd

import spcrossfit

RESULTS = Path("build/validation")


def refit(name: str, formula: str) -> pd.DataFrame:
    data = Path("build/data") / name
    covariates = {path.stem: path for path in data.glob("*.tif")}
    fit = spcrossfit.fit(
        formula, data / "points.csv", data / "window.gpkg", covariates, folds=1, seed=1
    )
    table = fit.tidy()[["term", "estimate", "se"]]
    # R writes vegetation[T.Primary] as vegetationPrimary.
    terms = [re.sub(r"\[T\.(.*)]", r"\1", term) for term in table["term"]]
    return table.assign(data=name, formula=formula, term=terms)


def main() -> None:
    # Events on pixels without a value are dropped, as they are for mgcv.
    warnings.simplefilter("ignore", spcrossfit.SpcrossfitWarning)
    keys = ["data", "formula", "term"]
    r = pd.read_csv(RESULTS / "peers-r.csv")
    models = r[["data", "formula"]].drop_duplicates().itertuples(index=False)
    python = pd.concat([refit(*model) for model in models])[[*keys, "estimate", "se"]]
    python.to_csv(RESULTS / "peers-python.csv", index=False)

    both = r.merge(python, "left", keys, suffixes=("_r", ""))
    both["gap"] = (both["estimate"] - both["peer_estimate"]).abs() / both["se"]
    print("| data | formula | term | R | Python | SE | mgcv | gap in SEs |\n" + "|---" * 8 + "|")
    for row in both.itertuples():
        numbers = (row.estimate_r, row.estimate, row.se, row.peer_estimate)
        cells = [row.data, row.formula, row.term, *(f"{n:.5g}" for n in numbers), f"{row.gap:.3f}"]
        print("|", " | ".join(cells), "|")
    differences = both[["estimate", "se"]].to_numpy() - both[["estimate_r", "se_r"]].to_numpy()
    print(f"\nThe largest difference between R and Python is {abs(differences).max():.1e}.")
    if not (both["gap"] < 0.25).all():
        sys.exit("An estimate is more than a quarter of its standard error from mgcv's.")


if __name__ == "__main__":
    main()
