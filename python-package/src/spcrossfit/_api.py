"""The function that fits a model. It imports little, so that Java starts while the rest loads."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._fit import Fit
    from ._groups import GroupFits


@overload
def fit(
    formula: str,
    points: Any,
    window: Any = None,
    covariates: Any = None,
    *,
    time: Any = None,
    period: Any = None,
    by: None = None,
    count: Any = None,
    crs: Any = None,
    controls: Any = None,
    type: Any = None,
    image: Any = None,
    unit: Any = None,
    test_function: str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Fit: ...


@overload
def fit(
    formula: str,
    points: Any,
    window: Any = None,
    covariates: Any = None,
    *,
    time: Any = None,
    period: Any = None,
    by: ArrayLike,
    count: Any = None,
    crs: Any = None,
    controls: Any = None,
    type: Any = None,
    image: Any = None,
    unit: Any = None,
    test_function: str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> GroupFits: ...


def fit(
    formula: str,
    points: Any,
    window: Any = None,
    covariates: Any = None,
    *,
    time: Any = None,
    period: Any = None,
    by: ArrayLike | None = None,
    count: Any = None,
    crs: Any = None,
    controls: Any = None,
    type: Any = None,
    image: Any = None,
    unit: Any = None,
    test_function: str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Fit | GroupFits:
    """Estimates how covariates change the rate of events, with intervals that allow for clustering.

    Args:
        formula: Such as ``"elev + s(grad) + offset(log(population))"``. Ordinary terms are the
            targets, ``s()`` terms are the nuisance, and an offset is the log of a known baseline.
            ``x``, ``y`` and ``t`` are the coordinates and the time, and ``hour`` the local time of
            day. ``s()`` also takes ``k``, its number of knots, and ``period`` for a cycle. Quote
            unusual names with backticks.
        points: A table with columns x and y, or lon and lat (pandas, polars or Arrow), a
            GeoDataFrame, an array with two columns, or the path of a CSV, Excel, Parquet,
            GeoPackage or shapefile. A list of these is a set of independent replicates. For many
            images, a list of mappings or a DataFrame with a row for each. Its ``points``, or the
            formula's left side, are the events, ``window`` is the window and ``image`` the name.
            The rest are covariates: maps, or one value for the whole image.
        window: The region in which events were sought: ``(xmin, ymin, xmax, ymax)``, polygons
            (shapely, a GeoDataFrame or a file), a table of vertices, or a raster that is zero or
            missing outside. By default it is the union of a covariate's polygons, or else where
            the rasters are defined.
        covariates: A mapping from names to raster files, ``Raster``, DataArrays, rasterio
            datasets, polygons, ``distance_to``, ``TimeTable``, ``TimeStack``,
            ``Samples``, tables, or functions of ``(x, y)``, ``(t)`` or ``(x, y, t)``. Or one
            table of polygons, or with columns x and y, or time.
        time: The column of the events' times, or the times: numbers, dates or date-times. In
            formulas and functions, dates are days since 1970.
        period: ``(start, end)`` of the observation. An end date is included. Dates are days
            in the events' time zone.
        by: A column, or a value for each event. Each of its groups gets a fit of its own.
        count: A column, or a number for each row: how many events it stands for.
        crs: The coordinate system of data that state none, such as 4326 for longitude and
            latitude. Other data may each have their own. ``x`` and ``y`` in the formula, and all
            maps, are in the events' system.
        controls: The type of event that the others are compared with. The baseline that all types
            share then cancels, no window is needed, and the events' columns can be covariates.
        type: The column of the types, or one for each event. By default the only column of text.
        image: For one long table of events, the column that says which image each is in.
            ``covariates`` may then have a row for each image.
        unit: The independent units, such as patients: a column of the images or of the events, or
            one value for each image. By default each image is one.
        test_function: A formula for the test function of a general estimating equation.
        progress: Whether long work shows a progress bar; by default, in interactive sessions.
        **options: ``clusters``, ``covariance``, ``nu``, ``rmax``, ``pcf``, ``pcf_correction``,
            ``folds``, ``repeats``, ``learner``, ``approx``, ``tiles``, ``dummies``,
            ``dummy_count``, ``resolution``, ``time_steps``, ``method``, ``taper``,
            ``working_grid``, ``intensity``, ``start``, ``max_iterations``, ``seed`` and
            ``threads``, as in docs/options.md. ``folds`` is a number, or each event's label, or the
            column that holds them. With no ``seed``, one is drawn from numpy's global generator.

    Returns:
        A ``Fit``, or with ``by`` a ``GroupFits``.

    Raises:
        InputError: If the data, the formula or an option cannot be used.
        SpcrossfitError: If the fit does not converge, or Java is missing or short of memory.
    """
    from . import _gateway

    _gateway.current()

    from ._crs import as_wkt
    from ._events import read_events, split_folds
    from ._fit import run_fit
    from ._groups import run_groups
    from ._job import make_job, read_period
    from ._layers import collect
    from ._study import read_study, split_images
    from ._window import read_window

    points, covariates, table = split_images(formula, points, covariates, image, unit)
    is_study = any(given is not None for given in (table, controls, image, unit))
    labels = [type, image, unit] if is_study else None
    events, marks = read_events(points, time, by, split_folds(options), count, labels)
    shared = collect(covariates)
    arguments = {"controls": controls, "type": type, "image": image, "unit": unit}
    arguments["formula"] = f"{formula} {options.get('intensity', '')}"
    events, study, own = read_study(events, marks, table, arguments)
    job = make_job(
        formula,
        test_function,
        events,
        read_window(window),
        read_period(period, events),
        own | shared,
        options,
        as_wkt(crs),
        study,
    )
    return run_fit(job, progress) if by is None else run_groups(job, progress)
