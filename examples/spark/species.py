"""Fit twelve simulated species on Spark. docs/spark.md gives the spark-submit command."""

import math
import random

from pyspark.sql import DataFrame, SparkSession
from spcrossfit_spark import fit_groups

SIDE = 40
EFFECTS = {f"species {number:02}": (number - 6) / 10 for number in range(12)}


def elev(x: float, y: float) -> float:
    return math.sin(x / 3) + math.cos(y / 4)


def grad(x: float, y: float) -> float:
    return math.cos(x / 5 + y / 7)


def forest(spark: SparkSession) -> tuple[DataFrame, DataFrame]:
    """Trees, and a table of unit pixels. Slope acts on every species through its square."""
    chance = random.Random(1)
    trees: list[tuple[str, float, float, int]] = []
    for species, effect in EFFECTS.items():
        for _ in range(3000):
            x, y = chance.uniform(0, SIDE), chance.uniform(0, SIDE)
            centre = (int(x) + 0.5, int(y) + 0.5)
            if chance.random() < math.exp(effect * elev(*centre) - grad(*centre) ** 2 - 1.2):
                trees.append((species, x, y, len(trees)))
    centres = [(column + 0.5, row + 0.5) for row in range(SIDE) for column in range(SIDE)]
    pixels = [(x, y, elev(x, y), grad(x, y)) for x, y in centres]
    return (
        spark.createDataFrame(trees, ["group", "x", "y", "order"]),
        spark.createDataFrame(pixels, ["x", "y", "elev", "grad"]),
    )


def fit(trees: DataFrame, pixels: DataFrame) -> DataFrame:
    return fit_groups(
        trees, pixels, targets=["elev"], smooths=["grad"], window=(0, 0, SIDE, SIDE), seed=1
    )


if __name__ == "__main__":
    session = SparkSession.builder.appName("species").getOrCreate()
    rounded = (f"round({name}, 3) as {name}" for name in ("estimate", "se", "p_fdr"))
    fit(*forest(session)).selectExpr("`group`", "events", *rounded).show()
    session.stop()
