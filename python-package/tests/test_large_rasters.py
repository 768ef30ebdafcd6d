"""Rasters that stay in their files, beside small ones with the same values."""

import pickle

import numpy as np
import pandas as pd
import pytest
from landscape import COVARIATES, assert_same, fit

from spcrossfit import InputError, Raster


@pytest.fixture
def large(tmp_path):
    """A file that repeats each pixel of a, to 64,000 by 39,000 in all."""
    COVARIATES["a"].to_geotiff(tmp_path / "a.tif")
    # Constant blocks, since GDAL's own enlarging misplaces their edges by a pixel.
    blocks = (
        f"""<ComplexSource><SourceFilename relativeToVRT="1">a.tif</SourceFilename>
        <SrcRect xOff="0" yOff="0" xSize="1" ySize="1"/><ScaleRatio>0</ScaleRatio>
        <DstRect xOff="{1600 * column}" yOff="{1300 * row}" xSize="1600" ySize="1300"/>
        <ScaleOffset>{value:.17g}</ScaleOffset></ComplexSource>"""
        for (row, column), value in np.ndenumerate(COVARIATES["a"].values)
    )
    (tmp_path / "a.vrt").write_text(
        f"""<VRTDataset rasterXSize="64000" rasterYSize="39000">
        <GeoTransform>0, {80 / 64000}, 0, 30, 0, {-30 / 39000}</GeoTransform>
        <VRTRasterBand dataType="Float64" band="1">{"".join(blocks)}</VRTRasterBand></VRTDataset>"""
    )
    return {**COVARIATES, "a": tmp_path / "a.vrt"}


def test_a_raster_of_billions_of_pixels_is_read_at_dummy_points(large):
    result = pickle.loads(pickle.dumps(fit("a + s(z)", covariates=large, dummy_count=1500)))
    small = fit("a + s(z)", approx="logistic", dummy_count=1500)
    assert_same(result, small, 1e-8)
    assert "too many pixels for the exact scheme" in result.notes[0]
    np.testing.assert_allclose(
        result.predict([(1, 28.5), (90, 1)]), small.predict([(1, 28.5), (90, 1)])
    )
    large["a"].unlink()
    with pytest.raises(InputError, match="no longer there"):
        result.fitted()


def test_a_small_window_is_fitted_exactly_and_written_by_blocks(large, tmp_path):
    window = (1.5, 0.8, 2.5, 1.3)
    points = pd.DataFrame(
        np.random.default_rng(1).uniform(window[:2], window[2:], (200, 2)), columns=["x", "y"]
    )
    result, small = (fit("a", points, window, maps) for maps in (large, COVARIATES))
    assert_same(result, small, 1e-6)
    result.predict(file=tmp_path / "fine.tif")
    fine = Raster.read(tmp_path / "fine.tif").values
    assert fine.shape == (650, 800)
    np.testing.assert_allclose(
        fine[[0, -1], [0, -1]], small.predict([(1.6, 1.2), (2.4, 0.9)]), rtol=1e-6
    )
    np.testing.assert_array_equal(
        small.predict(file=tmp_path / "own.tif"), Raster.read(tmp_path / "own.tif")
    )
    with pytest.raises(InputError, match="exists"):
        small.predict(file=tmp_path / "own.tif")
