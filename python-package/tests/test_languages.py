"""R, Python and Java give the same numbers, on spatstat's data."""

import subprocess

import numpy as np
import pandas as pd
import pytest
from landscape import ROOT

import spcrossfit
from spcrossfit import _java

pytestmark = pytest.mark.filterwarnings("ignore::spcrossfit.SpcrossfitWarning")

FIRES = {"time": "date", "period": ("1998-01-01", "2007-12-31")}
# The data, the formula and the options in Python, and the same options in R.
CASES = {
    "one thread": ("bei", "elev + s(grad)", {"threads": 1}, "threads = 1"),
    "four threads": ("bei", "elev + s(grad)", {"threads": 4}, "threads = 4"),
    "kernel": ("bei", "elev + s(grad)", {"learner": "kernel"}, "learner = 'kernel'"),
    "quasi": ("bei", "elev * grad", {"method": "ql"}, "method = 'ql'"),
    "logistic": ("bei", "log(elev) + x + s(grad)", {"approx": "logistic"}, "approx = 'logistic'"),
    "factor": ("gorillas", "vegetation + waterdist + s(elevation)", {"repeats": 2}, "repeats = 2"),
    "dates": (
        "clmfires",
        "slope + s(landuse) + s(elevation) + s(t, period = 365.25)",
        FIRES,
        "time = 'date', period = c('1998-01-01', '2007-12-31')",
    ),
}
IN_R = {"bei": "bei.extra", "gorillas": "gorillas.extra", "clmfires": "clmfires.extra$clmcov200"}


def fit(directory, formula, **options):
    covariates = {path.stem: path for path in directory.glob("*.tif")}
    points, window = directory / "points.csv", directory / "window.gpkg"
    return spcrossfit.fit(formula, points, window, covariates, seed=7, **options)


@pytest.fixture(scope="module")
def from_r(rscript, tmp_path_factory):
    """Each case's coefficients, followed by their standard errors."""
    lines = ["library(spcrossfit)", "library(spatstat.data)"]
    for data, formula, _, options in CASES.values():
        lines.append(f"fit <- spcrossfit({data} ~ {formula}, {IN_R[data]}, seed = 7, {options})")
        lines.append("cat(sprintf('%.17g', c(coef(fit), sqrt(diag(vcov(fit))))), '\\n')")
    script = tmp_path_factory.mktemp("r") / "cases.R"
    script.write_text("\n".join(lines) + "\n")
    rows = (np.array(line.split(), float) for line in rscript(script).splitlines())
    return dict(zip(CASES, rows, strict=True))


@pytest.mark.parametrize("case", CASES)
def test_r_agrees(case, from_r, spatstat_data):
    data, formula, options, _ = CASES[case]
    result = fit(spatstat_data / data, formula, **options)
    # Relative above 1, because a GeoTIFF does not keep the last bits of spatstat's pixel edges.
    assert [*result.coef, *result.se] == pytest.approx(from_r[case], rel=1e-10, abs=1e-10)


@pytest.mark.parametrize("threads", [1, 4])
def test_java_agrees(threads, from_r, spatstat_data, tmp_path):
    bei = spatstat_data / "bei"
    elev, grad = (spcrossfit.Raster.read(bei / f"{name}.tif") for name in ("elev", "grad"))
    columns = zip("xyeg", [*np.meshgrid(elev.x, elev.y), elev.values, grad.values], strict=True)
    grid = tmp_path / "grid.csv"
    pd.DataFrame({name: values.ravel() for name, values in columns}).to_csv(grid, index=False)
    program = [_java.find_java()[0], "-cp", _java.JAR, ROOT / "examples" / "java" / "CrossFit.java"]
    arguments = [bei / "points.csv", f"{grid}:e", f"{grid}:g", "0,0,1000,500", "7", str(threads)]
    output = subprocess.run(program + arguments, check=True, capture_output=True, text=True).stdout
    from_java = [float(line.split()[1]) for line in output.splitlines()[-2:]]
    result = fit(bei, "elev + s(grad)")
    for other in ([*result.coef, *result.se], from_r["one thread"], from_r["four threads"]):
        np.testing.assert_allclose(from_java, other, rtol=0, atol=1e-10)


def test_bei_reproduces_the_papers_estimate(spatstat_data):
    result = fit(spatstat_data / "bei", "elev + s(grad)", clusters="Thomas")
    assert 0.027 < result.coef["elev"] < 0.033
    assert 0.020 < result.se["elev"] < 0.027
