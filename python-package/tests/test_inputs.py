"""Every way of giving the same data gives the same fit."""

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import rasterio
import rioxarray
import shapely
from landscape import (
    BOX,
    COVARIATES,
    POINTS,
    SOIL,
    A,
    X,
    Y,
    Z,
    assert_matches_glm,
    assert_same,
    counts_of,
    fit,
    pixel_of,
)

from spcrossfit import InputError, Raster, Samples, SpcrossfitWarning

UTM = "EPSG:32632"
GEOPOINTS = gpd.GeoDataFrame(geometry=gpd.points_from_xy(POINTS.x, POINTS.y), crs=UTM)
TABLE = pd.DataFrame({"x": X.ravel(), "y": Y.ravel(), "a": A.ravel(), "z": Z.ravel()})


def with_a(source):
    return {**COVARIATES, "a": source}


@pytest.mark.parametrize(
    "points",
    [
        POINTS.to_numpy(),
        POINTS.to_numpy().tolist(),
        (POINTS.x, POINTS.y),
        POINTS.to_records(index=False),
        POINTS.to_dict("list"),
        POINTS.astype("Float64").rename(columns=str.upper),
        pl.from_pandas(POINTS),
        pa.Table.from_pandas(POINTS),
        GEOPOINTS,
        GEOPOINTS.geometry,
        shapely.MultiPoint(POINTS.to_numpy()),
    ],
    ids=lambda points: type(points).__name__,
)
def test_points(points, linear):
    assert_same(fit(points=points), linear)


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_vector_files(tmp_path, suffix, linear):
    GEOPOINTS.to_file(tmp_path / f"p.{suffix}")
    gpd.GeoSeries([shapely.box(*BOX)], crs=UTM).to_file(tmp_path / f"w.{suffix}")
    covariates = with_a(Raster(A, BOX, crs=UTM))
    assert_same(
        fit("a + z", tmp_path / f"p.{suffix}", tmp_path / f"w.{suffix}", covariates), linear
    )


@pytest.mark.parametrize(
    "source",
    [
        Raster(A[::-1], BOX, origin="lower"),
        Raster(np.asfortranarray(A), BOX),
        Raster(A.repeat(3, 0).repeat(2, 1), BOX),
        Raster(np.pad(A, 2), (-4, -2, 84, 32)),
        Raster(A, BOX).to_xarray(),
        Raster(A, BOX).to_xarray().sortby("y").sortby("x", ascending=False).transpose(),
        TABLE.sample(frac=1, random_state=1),
        pl.from_pandas(TABLE),
        A,
    ],
    ids=[
        "south first",
        "Fortran",
        "finer",
        "larger",
        "xarray",
        "turned",
        "table",
        "polars",
        "bare",
    ],
)
def test_rasters(source, linear):
    assert_same(fit(covariates=with_a(source)), linear, rtol=1e-8)


def test_one_table_or_dataset_of_covariates(linear):
    assert_same(fit(covariates=TABLE), linear, rtol=1e-8)
    assert_same(fit(covariates=TABLE.set_index(["y", "x"]).to_xarray()), linear, rtol=1e-8)


def test_raster_files_and_their_readers(tmp_path, linear):
    path = tmp_path / "a.tif"
    Raster(A, BOX, crs=UTM).to_geotiff(path)
    header = "ncols 80\nnrows 30\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9999"
    np.savetxt(tmp_path / "a.asc", A.repeat(2, 1), header=header, comments="")
    with rasterio.open(path) as dataset, rioxarray.open_rasterio(path) as array:
        for source in (path, str(path), dataset, array, tmp_path / "a.asc"):
            assert_same(fit(covariates=with_a(source)), linear, rtol=1e-9)


def test_nodata_and_packed_values(tmp_path):
    hole = (X < 10) & (Y < 10)
    packed = np.where(hole, -9999, np.round(100 * A)).astype("int16")
    path, transform = tmp_path / "a.tif", rasterio.Affine(2, 0, 0, 0, -1, 30)
    with rasterio.open(path, "w", "GTiff", 40, 30, 1, UTM, transform, "int16", -9999) as dataset:
        dataset.write(packed, 1)
        dataset.scales = [0.01]
    lost = int(counts_of(POINTS)[hole].sum())
    with rioxarray.open_rasterio(path) as array:
        for source in (path, array, Raster(np.ma.masked_array(packed / 100, hole), BOX)):
            with pytest.warns(SpcrossfitWarning) as caught:
                result = fit(covariates=with_a(source))
            assert any(str(lost) in str(warning.message) for warning in caught)
            assert_matches_glm(result, [packed / 100, Z], where=~hole)
    assert np.array_equal(np.isnan(result.predict().values), hole)


def test_polygons_with_holes_and_masks():
    hole = (X > 20) & (X < 40) & (Y > 10) & (Y < 20)
    points = POINTS[~hole[pixel_of(POINTS)]]
    polygon = shapely.box(*BOX) - shapely.box(20, 10, 40, 20)
    halves = [polygon & shapely.box(0, 0, 30, 30), polygon & shapely.box(30, 0, 80, 30)]
    for window in (polygon, gpd.GeoDataFrame(geometry=halves), Raster(~hole, BOX)):
        assert_matches_glm(fit(points=points, window=window), [A, Z], where=~hole)


def test_an_outline_clips_pixels():
    vertices = [(0, 0), (80, 0), (0, 30)]
    triangle = shapely.Polygon(vertices)
    areas = shapely.area(shapely.box(X - 1, Y - 0.5, X + 1, Y + 0.5) & triangle)
    points = POINTS[shapely.contains_xy(triangle, POINTS.x, POINTS.y)]
    result = fit(points=points, window=vertices)
    assert_matches_glm(result, [A, Z], counts_of(points), areas, where=areas > 0)


def test_no_window_means_where_the_rasters_are(linear):
    result = fit(window=None)
    assert_same(result, linear)
    assert any("window" in note for note in result.notes)


def test_samples_give_each_place_the_nearest_value():
    x, y = np.random.default_rng(3).uniform((0, 0), (80, 30), (300, 2)).T
    values = np.sin(x / 9)
    result = fit("w", covariates={"w": Samples(x, y, values)}, approx="quadrature")
    table = pd.DataFrame({"x": x, "y": y, "w": values})
    assert_same(fit("w", covariates=table, approx="quadrature"), result)
    nearest = values[np.argmin(np.hypot(x - 31, y - 12))]
    assert result.predict([(31, 12)]) == pytest.approx(np.exp(result.coef @ [1, nearest]))


def test_dropped_events_are_counted_and_the_summary_repeats_it(linear):
    strays = pd.DataFrame({"x": [np.nan] * 3 + [-5] * 7, "y": 1.0})
    with pytest.warns(SpcrossfitWarning) as caught:
        result = fit(points=pd.concat([strays, POINTS]))
    assert_same(result, linear)
    assert caught[0].filename.endswith("landscape.py")
    summary = " ".join(str(result.summary()).split())
    for count in ("3 ", "7 "):
        assert any(count in str(w.message) and str(w.message) in summary for w in caught)
    assert list(result.fitted().index) == list(range(10, 10 + len(POINTS)))


def test_duplicates_and_boundary_points_are_kept():
    corners = pd.DataFrame({"x": [0, 80], "y": [0, 30]})
    with pytest.warns(SpcrossfitWarning, match="(?i)duplicate|same"):
        result = fit(points=pd.concat([POINTS, POINTS.head(5), corners]))
    counts = counts_of(pd.concat([POINTS, POINTS.head(5)]))
    counts[[-1, 0], [0, -1]] += 1
    assert_matches_glm(result, [A, Z], counts)


def test_unused_marks_are_noted(linear):
    result = fit(points=POINTS.assign(species="oak"))
    assert_same(result, linear)
    assert "not used: species" in str(result.summary())


def test_utm_coordinates_as_terms():
    east, north = 6e5, 5e6
    near = fit("x + y")
    far = fit("x + y", POINTS + np.array([east, north]), (east, north, east + 80, north + 30))
    np.testing.assert_allclose(far.coef[1:], near.coef[1:], rtol=1e-6)
    np.testing.assert_allclose(far.se[1:], near.se[1:], rtol=1e-6)


def test_units_change_results_only_as_the_algebra_says():
    box = 1000 * np.array(BOX)
    covariates = {"a": Raster(10 * A + 7, box), "z": Raster(3 * Z - 50, box)}
    original, scaled = fit("a + s(z)"), fit("a + s(z)", 1000 * POINTS, box, covariates)
    assert 10 * scaled.coef["a"] == pytest.approx(original.coef["a"], rel=1e-6)
    assert 10 * scaled.se["a"] == pytest.approx(original.se["a"], rel=1e-6)


def test_codes_with_one_name_are_one_level():
    codes = (SOIL == "loam") + 2 * (SOIL == "sand")
    merged = Raster(codes, BOX, levels={1: "heavy", 0: "heavy", 2: "light"})
    assert_matches_glm(fit("soil", covariates={"soil": merged}), [SOIL == "sand"])


def test_a_level_with_no_events_is_named():
    with pytest.raises(InputError, match="loam"):
        fit("soil", POINTS[SOIL[pixel_of(POINTS)] != "loam"])


def test_a_level_unseen_in_the_fit_predicts_nan():
    result = fit("soil")
    with pytest.warns(SpcrossfitWarning, match="soil of peat"):
        values = result.predict(covariates={"soil": Raster(np.where(X < 9, "peat", SOIL), BOX)})
    np.testing.assert_array_equal(values, np.where(X < 9, np.nan, result.predict()))


def test_maps_keep_their_crs(tmp_path):
    intensity = fit(points=GEOPOINTS).predict()
    intensity.to_geotiff(tmp_path / "map.tif")
    with rioxarray.open_rasterio(tmp_path / "map.tif") as saved:
        for array in (saved.squeeze(), intensity.to_xarray()):
            assert array.rio.crs.to_epsg() == 32632
            assert array.rio.bounds() == BOX
            assert array.sel(x=X[3, 5], y=Y[3, 5]) == intensity.values[3, 5]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": GEOPOINTS, "covariates": with_a(Raster(A, BOX, crs=32633))}, "not overlap"),
        ({"points": [GEOPOINTS, GEOPOINTS.to_crs(4326)]}, "different coordinate systems"),
        ({"points": "absent.csv"}, "no file absent.csv"),
        ({"points": POINTS.rename(columns={"x": "u"})}, "needs columns x and y, but has: u, y"),
        ({"points": POINTS.assign(x="east")}, "column x .* must hold numbers"),
        ({"points": np.zeros((5, 3))}, r"shape \(5, 3\)"),
        ({"points": GEOPOINTS.head().buffer(1)}, "must be points"),
        ({"window": (0, 80, 0, 30)}, "xmin, ymin, xmax, ymax"),
        ({"window": shapely.Polygon([(0, 0), (9, 9), (9, 0), (0, 9)])}, "crosses itself near"),
        ({"window": GEOPOINTS}, "polygons"),
        ({"covariates": [A, Z]}, "must map names"),
        ({"covariates": with_a(np.zeros(len(POINTS)))}, "Cannot tell where"),
        ({"covariates": with_a("absent.tif")}, "no file .*absent.tif"),
        ({"covariates": with_a(__file__)}, "as a raster"),
        ({"covariates": with_a(lambda x, y: x[:3])}, "one value for each"),
        ({"covariates": with_a(Raster(A > 0, BOX, levels={True: "up"}))}, "no name"),
    ],
)
def test_bad_data_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        fit(**arguments)
