"""A scenario and its regions, as covariates beside a fit's own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from . import _bridge, _tables
from ._errors import InputError, warn
from ._geometries import crs_of, wkb_entries
from ._job import Job
from ._layers import Layer, collect, hold
from ._message import Message
from ._saving import Held
from ._study_covariates import ByImage, Constant, Mark
from ._values import level_name

_REGIONS = "the regions"


def joint_job(job: Job, scenario: Any, regions: Any) -> tuple[Job, Message]:
    """The job with the further covariates, and the entries that say what each is for."""
    sources = collect(scenario)
    replaced = [name for name in sources if name in job.names_read()]
    if unused := [name for name in sources if name not in replaced]:
        text = _bridge.explain("not_used", "the scenario", *unused)
        if not replaced:
            raise InputError(text)
        warn(text)
    further = {f"the new {name}": _covariate(name, sources[name], job) for name in replaced}
    entries: Message = {"replaced": replaced, "replacements": list(further)}
    if regions is not None:
        further[_REGIONS], entries["regions"] = _regions(regions, job), _REGIONS
    return job.with_further(further), entries


def _is_value(value: Any) -> bool:
    return not value.exists() if isinstance(value, Path) else np.isscalar(value)


def _covariate(name: str, source: Any, job: Job) -> Any:
    """Besides a map, it may be one value, or one for each event or image."""
    value = source.get() if isinstance(source, Held) else source
    old, images = job.covariates.get(name), job.study.names if job.study else []
    if _is_value(value):
        return Constant.each([value.name if isinstance(value, Path) else value], name)[0]
    if isinstance(value, Mapping) and images:
        by_name = {level_name(image): own for image, own in value.items()}
        value = [by_name.get(image) for image in images]
    if not isinstance(value, list | tuple | pd.Series | pd.Categorical) and np.ndim(value) != 1:
        return source
    if isinstance(old, Mark) and len(value) == len(old.values):
        return Mark.of(value, name)
    if images and len(value) == len(images):
        if all(np.isscalar(own) and _is_value(Path(str(own))) for own in value):
            return ByImage(Constant.each(value, name))
        return ByImage([None if own is None else hold(name, own) for own in value])
    if isinstance(old, Mark | ByImage):
        raise InputError(f"The scenario must give {name} once, or once for each event or image.")
    return source


def _regions(regions: Any, job: Job) -> Any:
    study = job.study
    if isinstance(regions, str) and regions in job.covariates:
        return job.covariates[regions]
    if study is not None and isinstance(regions, str) and regions in (study.column, "image"):
        return ByImage([Constant(k, study.names) for k in range(len(study.names))])
    if isinstance(regions, str) and _is_value(Path(regions).expanduser()):
        raise InputError(_bridge.explain("unknown_regions", regions, *job.covariates))
    if _tables.is_path(regions) and _tables.file_kind(regions) == "vector":
        regions = _tables.read_file(regions, [])
    if not hasattr(regions[0] if isinstance(regions, list) and regions else regions, "geom_type"):
        return _covariate("region", hold("region", regions), job)
    support = wkb_entries(regions)
    columns = regions.drop(columns=regions.geometry.name) if hasattr(regions, "columns") else {}
    names = [str(k + 1) for k in range(support["count"])]
    for _, column in reversed(list(columns.items())):
        if not pd.api.types.is_numeric_dtype(column) and column.is_unique and not column.hasnans:
            names = [str(name) for name in column]
    return Layer(np.arange(len(names), dtype=np.float64), names, support, crs_of(regions))
