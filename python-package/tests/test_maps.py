"""Coordinate systems, polygons, distances, counts, and rasters as their formats define them."""

import pickle
import struct
import warnings
from importlib.util import find_spec
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import rioxarray
import shapely
import xarray
from landscape import BOX, COVARIATES, POINTS, A, assert_same, fit, glm

import spcrossfit
from spcrossfit import InputError, Raster, SpcrossfitWarning, distance_to

GEOD = pyproj.Geod(ellps="WGS84")
PYSAL = Path(find_spec("libpysal").origin).parent / "examples"


def points_in(box, count, crs=None, seed=1):
    x, y = np.random.default_rng(seed).uniform(box[:2], box[2:], (count, 2)).T
    return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(x, y), crs=crs)


def tracts_in(box, count, crs=None, seed=2):
    frame = shapely.box(*box)
    seeds = shapely.multipoints(points_in(box, count, seed=seed).geometry.to_numpy())
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=frame))
    rng = np.random.default_rng(seed)
    columns = {"income": rng.normal(size=count), "density": rng.uniform(1, 3, count)}
    return geopandas.GeoDataFrame(columns, geometry=shapely.intersection(cells, frame), crs=crs)


def counts_in(tracts, points):
    return np.array([points.within(shape).sum() for shape in tracts.geometry])


def assert_close_in_errors(one, other):
    assert list(one.coef.index) == list(other.coef.index)
    assert (abs(one.coef - other.coef) < 0.1 * other.se).all()


UTM = (700_000, 6_600_000, 740_000, 6_630_000)


def test_degrees_and_a_mixture_give_the_fit_in_utm():
    tracts = tracts_in(UTM, 40, 32632)
    rough = Raster(np.random.default_rng(3).normal(size=(30, 40)), UTM, crs=32632)
    other = Raster(np.random.default_rng(4).normal(size=(90, 80)), (12, 59, 14, 60.2), crs=4326)
    road = geopandas.GeoSeries([shapely.LineString([UTM[:2], UTM[2:]])], crs=32632)
    window = geopandas.GeoSeries([shapely.box(*UTM).buffer(-2000)], crs=32632)
    points = points_in(window.total_bounds, 4000, 32632)
    points = points[np.random.default_rng(5).random(4000) < np.exp(-points.distance(road[0]) / 9e3)]

    def fitted(formula, *systems):
        events, outline, areas, lines = (
            g.set_geometry(g.segmentize(200)).to_crs(crs)
            if isinstance(g, pd.DataFrame)
            else g.segmentize(200).to_crs(crs)
            for g, crs in zip((points, window, tracts, road), systems, strict=True)
        )
        maps = {"income": areas, "road": distance_to(lines), "rough": rough, "other": other}
        return fit(formula, events, outline, maps)

    for formula in ("income + road", "road + rough + other + s(income)"):
        plain = fitted(formula, 32632, 32632, 32632, 32632)
        assert_close_in_errors(fitted(formula, 4326, 4326, 4326, 4326), plain)
        mixed = fitted(formula, 3857, 4326, 3035, 4326)
        assert_close_in_errors(mixed, plain)
    assert "other is in WGS 84, so it was resampled" in str(mixed)
    assert pyproj.CRS(mixed.predict().crs).to_epsg() == 3857
    np.testing.assert_allclose(mixed.predict(points[:9]), plain.fitted()[:9], rtol=0.02)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(mixed)).fitted(), mixed.fitted())


def test_a_resampled_raster_gives_the_exact_overlay_of_its_pixels():
    values = np.random.default_rng(1).normal(size=(12, 12))
    finest = Raster(np.zeros((30, 40)), UTM, crs=32632)
    lon, lat = np.meshgrid(12.3 + 0.1 * np.arange(12), 59.85 - 0.05 * np.arange(12))
    pixels = shapely.box(lon, lat, lon + 0.1, lat + 0.05).ravel()
    exact = geopandas.GeoDataFrame({"z": values.ravel()}, geometry=pixels, crs=4326)
    raster = Raster(values, (12.3, 59.3, 13.5, 59.9), crs=4326)
    one, other = (
        fit("z + offset(flat)", points_in(UTM, 5000, 32632), UTM, {"z": z, "flat": finest})
        for z in (raster, exact)
    )
    assert_close_in_errors(one, other)


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize("approx", ["exact", "logistic", "quadrature"])
def test_points_uniform_on_the_globe_show_no_trend(crs, approx):
    low, high = np.sin(np.radians([35, 70]))
    lat = np.degrees(np.arcsin(low + (high - low) * (np.arange(2000) + 0.5) / 2000))
    lon = np.random.default_rng(1).uniform(0, 30, 2000)
    points = geopandas.GeoSeries.from_xy(lon, lat, crs=4326).to_crs(crs)
    window = geopandas.GeoSeries([shapely.box(0, 35, 30, 70)], crs=4326).to_crs(crs)
    with pytest.warns(SpcrossfitWarning, match="too large for one plane"):
        result = fit("y", points, window, None, approx=approx)
    assert abs(result.coef["y"]) < result.se["y"]
    area = abs(GEOD.geometry_area_perimeter(shapely.box(0, 35, 30, 70).segmentize(0.1))[0])
    assert result.glance()["measure"][0] == pytest.approx(area, rel=0.005)


def test_the_date_line_and_longitudes_from_0_to_360_change_nothing():
    values = np.random.default_rng(1).normal(size=(4, 720))
    near = points_in((-2, 10, 2, 12), 600).geometry
    table = pd.DataFrame({"lon": near.x, "lat": near.y})
    world = {"z": Raster(values, (-180, 10, 180, 12), crs=4326)}
    home = fit("z + s(x, y)", table, (-2, 10, 2, 12), world)
    turned = {"z": Raster(values, (0, 10, 360, 12), crs=4326)}
    rolled = {"z": Raster(np.roll(values, 360, axis=1), (-180, 10, 180, 12), crs=4326)}
    across = table.assign(lon=table["lon"] % 360 - 180)
    halves = shapely.MultiPolygon([shapely.box(178, 10, 180, 12), shapely.box(-180, 10, -178, 12)])
    for window in ((178, 10, -178, 12), (178, 10, 182, 12), shapely.box(-178, 10, 178, 12), halves):
        for maps in (turned, rolled):
            result = fit("z + s(x, y)", across, window, maps)
            assert_same(result, home, rtol=1e-4)
    np.testing.assert_allclose(result.fitted(), home.fitted(), rtol=1e-4)
    assert result.predict().bounds == pytest.approx((178, 10, 182, 12))
    assert result.plot().axes


@pytest.mark.parametrize("west", [0, -180.5])
def test_a_worldwide_raster_loses_no_event_at_its_edge(west):
    points = points_in((-180, -80, 180, 80), 5000, 4326)
    world = Raster(np.random.default_rng(1).normal(size=(90, 360)), (west, -90, west + 360, 90))
    with pytest.warns(SpcrossfitWarning, match="too large for one plane"):
        result = fit("z", points, None, {"z": world})
    assert result.nobs == 5000
    assert result.glance()["measure"][0] == pytest.approx(5.10066e14, rel=1e-3)


def test_a_window_may_hold_a_pole():
    box = (-1e5, -1e5, 1e5, 1e5)
    window = geopandas.GeoSeries([shapely.box(*box)], crs=3413)
    result = fit("1", points_in(box, 500, 3413).to_crs(4326), window)
    area = abs(GEOD.geometry_area_perimeter(window.segmentize(1e4).to_crs(4326)[0])[0])
    assert result.coef.iloc[0] == pytest.approx(np.log(500 / area), abs=1e-3)


def test_spellings_of_one_system_are_one_and_unstated_points_need_crs():
    points, values = points_in(UTM, 300, 32632), np.arange(12.0).reshape(3, 4)
    plain = fit("z", points, UTM, {"z": Raster(values, UTM)})
    for crs in ("EPSG:32632+5773", pyproj.CRS(32632).to_wkt("WKT1_ESRI"), "+proj=utm +zone=32"):
        same = fit("z", points, UTM, {"z": Raster(values, UTM, crs=crs)})
        assert_same(same, plain)
        assert not same.notes
    table = pd.DataFrame({"x": points.geometry.x, "y": points.geometry.y})
    maps = {"z": Raster(values, UTM, crs=32632), "w": Raster(values, (0, 50, 20, 70), crs=4326)}
    with pytest.raises(InputError, match="Give it as crs"):
        fit("z + offset(w)", table, UTM, maps)
    assert fit("z + offset(w)", table, UTM, maps, crs=32632).nobs == 300
    with pytest.raises(InputError, match="no latitude is beyond 90"):
        fit("1", table, UTM, crs=4326)
    with pytest.warns(SpcrossfitWarning, match="crs has no effect"):
        fit("z", points, None, maps, crs=3035)


def test_a_netcdf_with_axes_in_degrees_is_longitude_and_latitude():
    values = np.random.default_rng(1).normal(size=(10, 20))
    raster = Raster(values, (12, 59, 14, 60), crs=4326)
    array = xarray.DataArray(values, {"lat": raster.y, "lon": raster.x}, ("lat", "lon"))
    points = points_in(UTM, 300, 32632)
    assert_same(fit("z", points, UTM, {"z": array}), fit("z", points, UTM, {"z": raster}), 1e-7)


@pytest.mark.parametrize("window", [None, BOX, shapely.Point(40, 15).buffer(14)])
def test_polygons_give_the_regression_on_their_counts(window, tmp_path):
    tracts = tracts_in(BOX, 60)
    points = points_in(BOX, 900)
    shape = shapely.box(*BOX) if window in (None, BOX) else window
    points = points[points.within(shape)]
    area = tracts.intersection(shape).area.to_numpy()
    exposure = area * tracts["density"].to_numpy()
    coef, vcov = glm([tracts["income"]], counts_in(tracts, points), exposure, area > 0)
    tracts.to_parquet(tmp_path / "tracts.parquet")
    for data in (tracts, tmp_path / "tracts.parquet", {"income": tracts, "density": tracts}):
        result = fit("income + offset(log(density))", points, window, data)
        np.testing.assert_allclose(result.coef, coef, rtol=1e-6)
        np.testing.assert_allclose(result.se, np.sqrt(np.diag(vcov)), rtol=1e-5)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "ql"},
        {"approx": "quadrature"},
        {"approx": "logistic", "dummies": "baseline"},
        {"learner": "kernel"},
    ],
)
def test_polygons_serve_every_scheme_and_question(options):
    maps = {"income": (tracts := tracts_in(BOX, 30)), "density": tracts, **COVARIATES}
    formula = "income + a + s(z) + offset(log(density))"
    exact = fit(formula, POINTS, None, maps, clusters="auto")
    other = fit(formula, POINTS, None, maps, clusters="auto", **options)
    assert (abs(other.coef - exact.coef) < 2 * exact.se).all()
    assert np.isfinite(other.diagnose().residuals.values).all()
    assert len(other.simulate(seed=1)[0]) > 0


def test_gaps_overlaps_and_tangles_are_named():
    tracts = geopandas.GeoDataFrame(
        {"z": [0.0, 1.0]}, geometry=[shapely.box(0, 0, 50, 30), shapely.box(40, 0, 72, 30)]
    )
    with pytest.warns(SpcrossfitWarning) as said:
        result = fit("z", POINTS, BOX, tracts)
    assert "rows 1 and 2" in (text := " ".join(str(one.message) for one in said))
    assert "10% of the window's area was left out" in text
    west, east = np.histogram(POINTS["x"], [0, 50, 72])[0]
    assert result.coef["z"] == pytest.approx(np.log(east / 22 / (west / 50)))
    tracts.loc[1, "geometry"] = shapely.Polygon([(50, 0), (80, 30), (80, 0), (50, 30)])
    with pytest.warns(SpcrossfitWarning, match="cross themselves|Dropped") as said:
        assert fit("z", POINTS, None, tracts).glance()["measure"][0] == pytest.approx(1950)
    assert "row 2" in str([one.message for one in said])


def test_a_population_as_an_offset_gets_a_warning():
    tracts = tracts_in(BOX, 20).assign(people=np.arange(100, 120))
    with pytest.warns(SpcrossfitWarning, match="divide it by the polygon's area"):
        fit("income + offset(log(people))", POINTS, None, tracts)


def test_distances_are_shapelys_and_the_geodesics():
    shapes = [
        shapely.Point(5, 5),
        shapely.LineString([(20, 0), (40, 30)]),
        shapely.box(60, 9, 70, 20),
    ]
    result = fit("d", covariates={"d": distance_to(shapes)})
    right = shapely.distance(shapely.points(POINTS), shapely.GeometryCollection(shapes))
    np.testing.assert_allclose(np.log(result.fitted()), result.coef @ [right**0, right])
    points = points_in((10, 59, 13, 61), 300, 4326).geometry
    source = distance_to(pd.DataFrame({"lon": [11], "lat": [60]}))
    result = fit("d", points, (10, 59, 13, 61), {"d": source})
    right = GEOD.inv(points.x, points.y, np.full(300, 11), np.full(300, 60))[2]
    measured = (np.log(result.fitted()) - result.coef.iloc[0]) / result.coef["d"]
    np.testing.assert_allclose(measured, right, rtol=1e-5)


def test_a_function_is_asked_only_inside_the_window():
    disc = shapely.Point(40, 15).buffer(14).difference(shapely.Point(40, 15).buffer(5))

    def strict(x, y):
        assert shapely.intersects_xy(disc, x, y).all()
        return x

    points = POINTS[shapely.contains_xy(disc, POINTS["x"], POINTS["y"])]
    one, other = fit("f", points, disc, {"f": strict}), fit("x", points, disc, None)
    assert abs(one.coef["f"] - other.coef["x"]) < 0.1 * other.se["x"]


def test_a_count_stands_for_repeated_rows_in_groups_too():
    rng = np.random.default_rng(1)
    table = POINTS[::3].assign(n=lambda t: rng.integers(0, 4, len(t)), kind=lambda t: t.index % 2)
    options = {"formula": "a + s(z)", "clusters": "auto", "by": "kind"}
    counted = fit(points=table, count="n", **options)["1"]
    with pytest.warns(SpcrossfitWarning, match="duplicate"):
        repeated = fit(points=table.loc[table.index.repeat(table["n"])], **options)["1"]
    assert_same(counted, repeated)
    np.testing.assert_allclose(counted.fitted(), repeated.fitted())
    with pytest.raises(InputError, match="count is -1 in row 1"):
        fit(points=table.assign(n=-1), count="n")


def test_libpysals_shapefiles_work_as_they_come():
    deaths, pumps = (PYSAL / "snow_maps" / f"Soho{name}.shp" for name in ("People", "Water"))
    people = geopandas.read_file(deaths)
    result = spcrossfit.fit(
        "pump", deaths, people.union_all().convex_hull, {"pump": distance_to(pumps)}, count="Count"
    )
    assert result.nobs == people["Count"].sum()
    assert "true areas" in str(result)
    crimes, streets = (PYSAL / "geodanet" / f"{name}.shp" for name in ("crimes", "streets"))
    window = geopandas.read_file(crimes).union_all().convex_hull.buffer(300)
    with pytest.warns(SpcrossfitWarning, match="duplicate"):
        result = spcrossfit.fit("street", crimes, window, {"street": distance_to(streets)})
    assert result.nobs == 287
    assert "in feet" in str(result)


def write(path, values, driver="GTiff"):
    grid = rasterio.Affine(2, 0, 0, 0, -1, 30)
    file = rasterio.open(path, "w", driver, 40, 30, 1, None, grid, values.dtype)
    file.write(values, 1)
    return file


def test_an_attribute_table_is_read_by_its_columns_roles(tmp_path):
    path = tmp_path / "cover.tif"
    write(path, np.where(A > 0, 7, 3).astype("int16")).close()
    fields = [(b"Value", b"N", 4), (b"Cover", b"C", 6)]
    head = struct.pack("<4xIHH20x", 2, 97, 11)
    head += b"".join(struct.pack("<11sc4xB15x", *field) for field in fields)
    Path(f"{path}.vat.dbf").write_bytes(head + b"\r    3heath     7bog   ")
    assert Raster.read(path).levels == {3: "heath", 7: "bog"}
    columns = [("Count", 0, 1), ("Colour", 2, 0), ("Class", 2, 2), ("Code", 0, 5)]
    field = "<FieldDefn><Name>{}</Name><Type>{}</Type><Usage>{}</Usage></FieldDefn>".format
    row = "<Row><F>{}</F><F>{}</F><F>{}</F><F>{}</F></Row>".format
    Path(f"{path}.aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><GDALRasterAttributeTable>'
        + "".join(field(*column) for column in columns)
        + row(500, "red", "farm", 3)
        + row(700, "green", "wood", 7)
        + "</GDALRasterAttributeTable></PAMRasterBand></PAMDataset>"
    )
    assert list(fit("c", covariates={"c": path}).coef.index) == ["(Intercept)", "c[T.wood]"]


def test_a_scale_is_applied_once_and_never_to_values_that_were_worked_on(tmp_path):
    packed = np.rint(1000 * A).astype("int16")
    with write(tmp_path / "a.tif", packed) as file:
        file.scales = [0.001]
    right = fit("a", covariates={"a": Raster(packed / 1000, BOX)})
    for options in ({}, {"masked": True}, {"mask_and_scale": True}):
        array = rioxarray.open_rasterio(tmp_path / "a.tif", **options)
        assert_same(fit("a", covariates={"a": array}), right, rtol=1e-6)
    raw = rioxarray.open_rasterio(tmp_path / "a.tif")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The values of the covariate a are used as they stand")
        for factor in (0.001, 2):
            shown = fit("a", covariates={"a": raw * factor})
            assert shown.coef["a"] == pytest.approx(right.coef["a"] / 1000 / factor)


def test_an_undeclared_gap_is_named():
    with pytest.warns(SpcrossfitWarning, match="a has the value -9999"):
        fit("scale(a)", covariates={"a": Raster(np.where(A > 3, -9999, A), BOX)})


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("C(a):C(z)", r"With C\(a\):C\(z\) the model has"),
        ("*".join(f"I(a + {k})" for k in range(30)), "too many terms"),
        ("I(" + "+".join(["a"] * 5000) + ")", "too long"),
        ("(" * 3000 + "a" + ")" * 3000 + ":z", "too deeply"),
    ],
    ids=["factor", "product", "sum", "brackets"],
)
def test_a_formula_past_a_limit_is_refused_before_it_is_expanded(formula, message):
    with pytest.raises(InputError, match=message):
        fit(formula)
