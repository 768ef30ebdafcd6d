"""Fit one model to many groups of events from PySpark. The fits run in the executors' JVMs."""

from collections.abc import Sequence
from typing import Any

from py4j.protocol import Py4JError, Py4JJavaError
from pyspark.sql import DataFrame

_REAL_OPTIONS = ("nu", "rmax", "taper")


def fit_groups(
    events: DataFrame,
    covariates: DataFrame | None,
    *,
    targets: Sequence[str],
    smooths: Sequence[str | Sequence[str]] = (),
    window: tuple[float, float, float, float] | None = None,
    controls: str | None = None,
    image: str | None = None,
    unit: str | None = None,
    **options: float | str,
) -> DataFrame:
    """Return one row for each group and coefficient.

    Args:
        events: Columns ``group``, ``x`` and ``y``, and optionally ``order``.
        covariates: A row for each pixel, with its centre in ``x`` and ``y`` and a column for each
            covariate. A text column is a factor. Any other name is a column of the events.
        targets: The covariates to estimate. ``x`` and ``y`` are the coordinates.
        smooths: The nuisance terms, each a name, or a tuple of names for a joint smooth.
        window: xmin, ymin, xmax, ymax; by default, where the covariates have values.
        controls: The value in the events' column ``type`` that the others are compared with.
        image: The column of the events that names each one's image.
        unit: The column that names its independent unit.
        **options: Those that are plain values, such as ``seed``, ``clusters`` and ``folds``.

    Raises:
        ValueError: For bad input, other than in a single group.
    """
    session = events.sparkSession
    java: Any = session._jvm
    if not isinstance(java.org.spcrossfit.spark.SparkFits, type(java.java.lang.Object)):
        raise ValueError("Start Spark with spcrossfit.jar and spcrossfit-spark.jar in spark.jars.")
    try:
        settings = _options(java, options)
        model = _model(events, covariates, targets, smooths, window).options(settings)
        if controls is not None:
            model = model.controls("type", controls)
        if image is not None:
            model = model.images(image, java.java.util.ArrayList())
        if unit is not None:
            model = model.unit(unit)
        table = java.org.spcrossfit.spark.SparkFits.byGroup(events._jdf, model)
    except Py4JJavaError as error:
        if error.java_exception.getClass().getSimpleName() != "SpcrossfitException":
            raise
        raise ValueError(error.java_exception.getMessage()) from None
    return DataFrame(table, session)


def _model(
    events: DataFrame,
    pixels: DataFrame | None,
    targets: Sequence[str],
    smooths: Sequence[str | Sequence[str]],
    window: Sequence[float] | None,
) -> Any:
    gateway: Any = events.sparkSession.sparkContext._gateway
    api = gateway.jvm.org.spcrossfit

    def covariate(name: str) -> Any:
        if name in ("x", "y"):
            return getattr(api.Covariate, name)()
        if pixels is None or (name not in pixels.columns and name in events.columns):
            return api.Covariate.named(name)
        return api.spark.SparkFits.covariate(pixels._jdf, name)

    if window is None:
        model = api.Model.onRasters()
    else:
        model = getattr(api.Model, "in")(api.Region.box(*map(float, window)))
    for name in _listed(targets):
        model = model.target(covariate(name))
    for smooth in _listed(smooths):
        names = _listed(smooth)
        array = gateway.new_array(api.Covariate, len(names))
        for position, name in enumerate(names):
            array[position] = covariate(name)
        model = model.smooth(array)
    return model


def _listed(names: Any) -> list[Any]:
    return [names] if isinstance(names, str) else list(names)


def _options(java: Any, given: dict[str, float | str]) -> Any:
    options = java.org.spcrossfit.api.Options.defaults()
    for name, value in given.items():
        first, *rest = name.split("_")
        setter = first + "".join(word.capitalize() for word in rest)
        argument = float(value) if name in _REAL_OPTIONS else value
        try:
            options = getattr(options, setter)(argument)
        except Py4JJavaError:
            raise
        except Py4JError:
            raise ValueError(f"There is no option {name} that takes {value!r}.") from None
    return options
