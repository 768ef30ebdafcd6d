"""The methods that turn a fit's coefficients into answers."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _bridge
from ._answers import Answer, Confounding, read_answer, read_confounding
from ._errors import InputError, warn
from ._job import Job
from ._message import Message, prefixed, under
from ._options import draw_seed, plain_value
from ._saving import Held
from ._scenario import joint_job


class Analyses:
    """The part of ``Fit`` that answers questions."""

    _job: Job
    _reply: Message
    _learner: Held | None

    def dose_response(
        self,
        target: str,
        reference: Any = None,
        *,
        at: Mapping[str, Any] | None = None,
        level: float = 0.95,
    ) -> Answer:
        """The rate at each value of a covariate, over the rate at a reference value.

        It follows the covariate through every term that holds it. Where the curve depends on
        another covariate, there is one for each of its levels, or for its 10th, 50th and 90th
        percentiles.

        Args:
            target: The covariate's name.
            reference: A number or a level; by default the median, or the first level.
            at: The values at which to show the target, or the covariates that change its curve.
            level: The confidence level.

        Returns:
            Any covariates that change the curve, then ``value`` and ``ratio``. ``lower`` and
            ``upper`` hold for that value alone, and ``band_lower`` and ``band_upper`` for the whole
            curve at once. ``events`` and ``share`` say how much of the data lies nearest to it.
        """
        self._require_pointwise()
        entries: Message = {"target": str(target), "at/names": list(at or {})}
        entries |= {f"at/{j}": _cells(values) for j, values in enumerate((at or {}).values())}
        if reference is not None:
            entries["reference"] = _cells(reference)
        return read_answer(self._ask("dose_response", level, entries), "dose_response")

    def what_if(self, scenario: Any, regions: Any = None, *, level: float = 0.95) -> Answer:
        """The events that are expected if some target covariates were replaced.

        The result is what a change would cause only if nothing unmeasured confounds the target.
        With controls, the change must also leave the controls' rate alone.

        Args:
            scenario: New covariates by name, in any form that ``fit`` takes. One number or level
                holds everywhere. For many images, give one for each; for a column of the events,
                one value for each.
            regions: The parts for which to give a row each: polygons, which are named by their
                first column of distinct text; a map of categories; or the name of one of the
                fit's covariates, or ``"image"``. By default the whole window.
            level: The confidence level.

        Returns:
            ``expected``, ``scenario``, their ``difference`` and ``ratio``, the ratio's interval
            ``lower`` and ``upper``, and ``difference_lower`` and ``difference_upper``. Its ``maps``
            show the change.
        """
        self._require_pointwise()
        joint, entries = joint_job(self._job, scenario, regions)
        return read_answer(self._ask("what_if", level, entries, scenario=joint), "what_if")

    def confounding(self, *, level: float = 0.95) -> Confounding:
        """Two checks on whether something unmeasured explains the estimates.

        It estimates each target's effect from its broad, medium and fine variation apart, and
        finds how strong a factor must be to explain it away. Neither can detect a factor that
        follows the target at every scale.
        """
        return read_confounding(self._ask("confounding", level, {}))

    def placebo(
        self,
        n: int = 200,
        seed: int | None = None,
        *,
        level: float = 0.95,
        progress: bool | None = None,
    ) -> Answer:
        """Tests ``n`` made-up maps that are as smooth and as skewed as each target.

        If the intervals hold on this pattern, about 5% are significant. A target that belongs to
        whole images is dealt out among them instead.

        Returns:
            Each ``term``, the ``false_rate`` of its ``n`` placebos, the ``p`` from where its own
            evidence ranks among theirs, and the fit's ``model_p``.
        """
        entries = {"n": plain_value("n", n), "seed": plain_value("seed", draw_seed(seed))}
        return read_answer(self._ask("placebo", level, entries, progress), "placebo")

    def _ask(
        self,
        operation: str,
        level: float,
        entries: Message,
        progress: bool | None = None,
        scenario: Job | None = None,
    ) -> Message:
        entries = self._estimates_entries() | {"level": plain_value("level", level)} | entries
        reply = self._inspect(operation, entries, progress=progress, scenario=scenario)
        for message in dict.fromkeys(reply["warnings"]):
            warn(message)
        return reply

    def _estimates_entries(self) -> Message:
        names = ("names", "coef", "vcov", "df", "directions")
        return {name: self._reply[name] for name in names if name in self._reply}

    def _inspect(
        self,
        operation: str,
        extra: Message,
        job: Job | None = None,
        given: Message | None = None,
        progress: bool | None = None,
        scenario: Job | None = None,
        more: _bridge.Answerers | None = None,
    ) -> Message:
        model = prefixed("model", under(self._reply, "model"))
        regressors = self._job.regressors(self._learner)
        return (job or self._job).call(
            operation, model | extra, regressors, progress, given, scenario, more
        )

    def _recall_design(self) -> None:
        """Format 1 kept neither types nor constants. The fit's own rows give them again."""
        if not self._job.memory.types:
            with contextlib.suppress(InputError):
                self._inspect("nodes", {})

    def _require_pointwise(self) -> None:
        """Other values of a covariate have no meaning in a term such as a rank."""
        self._recall_design()
        if entangled := self._job.memory.entangled:
            raise InputError(_bridge.explain("depends_on_other_places", entangled[0]))


def _cells(values: Any) -> Any:
    """Numbers, or else levels."""
    cells = np.atleast_1d(values)
    return cells.astype(np.float64) if cells.dtype.kind in "iuf" else [str(cell) for cell in cells]
