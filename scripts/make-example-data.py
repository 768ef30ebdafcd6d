"""Writes Snow's cholera map into both packages, from libpysal's copy of it."""

import shutil
from importlib.resources import files
from pathlib import Path

import geopandas
import pandas as pd
import shapely

BRITISH_GRID = 27700
BROAD_STREET_ROW = 8
ROOT = Path(__file__).resolve().parents[1]
PYTHON_COPY = ROOT / "python-package" / "src" / "spcrossfit" / "soho"
R_COPY = ROOT / "r-package" / "inst" / "soho"


def layer(name: str) -> geopandas.GeoDataFrame:
    path = files("libpysal") / "examples" / "snow_maps" / f"{name}.shp"
    return geopandas.read_file(str(path)).to_crs(BRITISH_GRID)


addresses = layer("SohoPeople")
# Snow marked an address only if someone died there, so the copy's zeros stand for one death.
deaths = addresses.get_coordinates().assign(n=addresses["Count"].clip(lower=1))
pumps = layer("SohoWater").get_coordinates()
outline = shapely.get_coordinates(layer("Soho_Network").union_all().convex_hull.simplify(5))
tables = {
    "deaths": deaths,
    "broad_street": pumps.loc[[BROAD_STREET_ROW]],
    "other_pumps": pumps.drop(BROAD_STREET_ROW),
    "outline": pd.DataFrame(outline[:-1], columns=["x", "y"]),
}
for name, table in tables.items():
    table.to_csv(PYTHON_COPY / f"{name}.csv", index=False, float_format="%.1f")
shutil.copytree(PYTHON_COPY, R_COPY, dirs_exist_ok=True)
