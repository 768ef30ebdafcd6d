"""How the nuisance function is learned."""

import copy
import inspect
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InputError, optional
from ._message import Message, numbered
from ._saving import Held, record

STORED = -1


@record
@dataclass(frozen=True)
class Learner:
    """One of the core's learners, with its settings."""

    name: str
    settings: Message


def learner_spline(k: int | None = None) -> Learner:
    """Penalised cubic splines, with ``k`` knots along each variable."""
    return Learner("spline", {} if k is None else {"k": k})


def learner_kernel(
    bandwidth: float | Sequence[float] | None = None, kernel: str = "gaussian", order: int = 2
) -> Learner:
    """A kernel smoother.

    Args:
        bandwidth: In the units of the nuisance variables, one for all or one for each: the
            half-width of a compact kernel, or the standard deviation of a Gaussian one. By default
            it is chosen by cross-validation.
        kernel: ``"gaussian"``, ``"epanechnikov"`` or ``"biweight"``.
        order: 2, 4 or 6.
    """
    settings: Message = {"kernel": kernel, "order": order}
    return Learner("kernel", settings if bandwidth is None else settings | {"bandwidth": bandwidth})


class Regressors:
    """Fits and applies copies of a scikit-learn-style regressor, as the core asks."""

    def __init__(self, template: Held | None, seed: int, stored: Held | None) -> None:
        self.fitted: dict[int, Any] = {}
        self._template = template
        self._seed = seed
        self._stored = stored

    def learn(self, question: Message) -> Message:
        assert self._template is not None
        regressor = _fresh(self._template.get(), self._seed)
        weights = {_weight_keyword(regressor): question["weight"].copy()}
        try:
            regressor.fit(_features(question), question["response"].copy(), **weights)
        except TypeError as error:
            if "sample_weight" not in str(error):
                raise
            raise InputError(
                f"The learner {type(regressor).__name__} must take sample weights, as in "
                "fit(X, y, sample_weight). Choose a regressor that does."
            ) from error
        self.fitted[int(question["id"][0])] = regressor
        return {}

    def apply(self, question: Message) -> Message:
        key = int(question["id"][0])
        regressor = self._stored.get() if key == STORED and self._stored else self.fitted[key]
        return {"prediction": np.asarray(regressor.predict(_features(question)), np.float64)}


def _weight_keyword(regressor: Any) -> str:
    """A pipeline must be told which step takes the weights, unless scikit-learn routes them."""
    sklearn = sys.modules.get("sklearn")
    if sklearn is not None and sklearn.get_config().get("enable_metadata_routing"):
        return "sample_weight"
    if steps := getattr(regressor, "steps", None):
        return f"{steps[-1][0]}__{_weight_keyword(steps[-1][1])}"
    # A search for settings, or a transform of the response, hands its keywords on.
    inner = getattr(regressor, "estimator", getattr(regressor, "regressor", None))
    hands_on = (
        inner is not None and "sample_weight" not in inspect.signature(regressor.fit).parameters
    )
    return _weight_keyword(inner) if hands_on else "sample_weight"


def _features(question: Message) -> Any:
    return np.column_stack(numbered(question, "features"))


def _fresh(template: Any, seed: int) -> Any:
    """An unfitted copy, whose randomness follows the fit's seed unless the user has fixed it."""
    seed %= 2**32
    if not hasattr(template, "get_params"):
        regressor = copy.deepcopy(template)
        if getattr(regressor, "random_state", 0) is None:
            regressor.random_state = seed
        return regressor
    regressor = optional("sklearn.base", "all", "This learner").clone(template)
    unseeded = [
        name
        for name, value in regressor.get_params().items()
        if name.rpartition("__")[2] == "random_state" and value is None
    ]
    if unseeded:
        regressor.set_params(**dict.fromkeys(unseeded, seed))
    return regressor
