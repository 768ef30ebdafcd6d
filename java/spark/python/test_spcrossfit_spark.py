import math
import os
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from pyspark.sql import SparkSession
from pyspark.sql.functions import col, when
from spcrossfit_spark import fit_groups

import spcrossfit

ROOT = Path(__file__).parents[3]
JARS = [ROOT / "java/bridge/target/spcrossfit.jar", ROOT / "java/spark/target/spcrossfit-spark.jar"]
EXAMPLE = runpy.run_path(str(ROOT / "examples/spark/species.py"))


@pytest.fixture(scope="module")
def forest():
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    spark = (
        SparkSession.builder.master("local[2]")
        .config("spark.jars", ",".join(map(str, JARS)))
        .config("spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1")
        .config("spark.ui.enabled", "false")
        .getOrCreate()
    )
    yield [table.cache() for table in EXAMPLE["forest"](spark)]
    spark.stop()


def test_the_example_recovers_the_effects_and_equals_the_python_package(forest):
    trees, pixels = forest
    rows = EXAMPLE["fit"](trees, pixels).collect()
    assert [row.group for row in rows] == list(EXAMPLE["EFFECTS"])
    for row in rows:
        assert abs(row.estimate - EXAMPLE["EFFECTS"][row.group]) < 3.5 * row.se < 0.3

    side = EXAMPLE["SIDE"]
    cells = pixels.sort("y", "x").collect()
    rasters = {
        name: spcrossfit.Raster(
            np.reshape([cell[name] for cell in cells], (side, side)),
            (0, 0, side, side),
            origin="lower",
        )
        for name in ("elev", "grad")
    }
    first = trees.where(col("group") == rows[0].group).sort("order").collect()
    alone = spcrossfit.fit(
        "elev + s(grad)",
        points=np.array([(tree.x, tree.y) for tree in first]),
        window=(0, 0, side, side),
        covariates=rasters,
        seed=1,
    )
    assert rows[0].estimate == pytest.approx(alone.coef["elev"], abs=1e-10)
    assert rows[0].se == pytest.approx(alone.se["elev"], abs=1e-10)


def test_a_text_column_is_a_factor(forest):
    trees, pixels = forest
    one = trees.where(col("group") == "species 06")
    soil = pixels.withColumn("soil.type", when(col("x") < 20, "clay").otherwise("sand"))
    rows = fit_groups(one, soil, targets="soil.type", pcf_correction=False, rmax=5).collect()
    assert [row.term for row in rows] == ["(Intercept)", "soil.type[sand]"]
    west = one.where(col("x") < 20).count()
    assert rows[1].estimate == pytest.approx(math.log((one.count() - west) / west), abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"targets": ["height"]}, "no column height"),
        ({"targets": ["elev"], "fold": 2}, "no option fold"),
        ({"targets": ["elev"], "folds": 2.5}, "folds that takes 2.5"),
        ({"targets": ["elev"], "clusters": "Tomas"}, "Unknown clusters"),
    ],
)
def test_bad_input_is_an_ordinary_error(forest, arguments, words):
    with pytest.raises(ValueError, match=words):
        fit_groups(*forest, **arguments)


def test_each_group_compares_its_own_types_across_its_own_images(forest):
    trees, pixels = forest
    some = trees.where(col("group").isin("species 05", "species 06"))
    is_case = (col("group") == "species 06") & (col("order") % 3 == 0)
    marked = some.withColumn("type", when(is_case, "case").otherwise("control")).withColumn(
        "plot", col("order") % 7
    )
    rows = fit_groups(marked, None, targets="x", controls="control", image="plot").collect()
    table = marked.where(col("group") == "species 06").toPandas()
    alone = spcrossfit.fit("x", table, controls="control", image="plot")
    assert "nothing to compare" in rows[0].error
    assert [row.se for row in rows[1:]] == pytest.approx(list(alone.se), rel=1e-8)
    images = fit_groups(marked, pixels, targets="elev", image="plot").collect()
    assert [row.df for row in images] == pytest.approx([6] * 4)
