"""Covariate effects on the rate of mapped events, with intervals that allow for clustering.

Start with ``fit``.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._api import fit
from ._errors import InputError, SpcrossfitError, SpcrossfitWarning

if TYPE_CHECKING:
    from ._answers import Answer, Confounding
    from ._covariates import Samples, TimeStack, TimeTable
    from ._example import soho_cholera
    from ._fit import Fit
    from ._geometries import distance_to
    from ._groups import GroupFits
    from ._learners import learner_kernel, learner_spline
    from ._raster import Raster
    from ._results import Diagnostics, Summary, WaldTest
    from ._simulate import simulate_field, simulate_pattern

__version__: str

__all__ = [
    "Answer",
    "Confounding",
    "Diagnostics",
    "Fit",
    "GroupFits",
    "InputError",
    "Raster",
    "Samples",
    "SpcrossfitError",
    "SpcrossfitWarning",
    "Summary",
    "TimeStack",
    "TimeTable",
    "WaldTest",
    "distance_to",
    "fit",
    "learner_kernel",
    "learner_spline",
    "simulate_field",
    "simulate_pattern",
    "soho_cholera",
]

# These modules import numpy and pandas, so they load at first use.
_MODULE_OF = {
    "Answer": "_answers",
    "Confounding": "_answers",
    "Diagnostics": "_results",
    "Fit": "_fit",
    "GroupFits": "_groups",
    "Raster": "_raster",
    "Samples": "_covariates",
    "Summary": "_results",
    "TimeStack": "_covariates",
    "TimeTable": "_covariates",
    "WaldTest": "_results",
    "distance_to": "_geometries",
    "learner_kernel": "_learners",
    "learner_spline": "_learners",
    "simulate_field": "_simulate",
    "simulate_pattern": "_simulate",
    "soho_cholera": "_example",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
