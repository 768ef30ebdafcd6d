"""Brings the plain form of a fit that was saved in an earlier format up to the current one."""

from typing import Any

import numpy as np


def from_format_1(parts: dict[str, Any]) -> None:
    """Format 1 lacks what the core now decides, so it is worked out from what that format has."""
    job = parts["_job"][1]
    for memory in ("memory", "test_memory"):
        del job[memory][1]["ranges"]
    formula = job["formula"][1]
    for _, smooth in formula["smooths"]:
        cyclic = smooth.pop("cyclic")
        settings = {name: smooth.pop(name) for name in ("k", "period")}
        smooth["settings"] = {name: value for name, value in settings.items() if value is not None}
        if cyclic:
            smooth["settings"]["bs"] = "cc"
    replies = [
        reply for reply in parts.get("_replies", [parts.get("_reply")]) if "error" not in reply
    ]
    for reply in replies:
        _complete(reply, job)
    if "_replies" in parts:
        said = [job["warnings"], *(reply["warnings"] for reply in replies)]
        parts["_warnings"] = list(dict.fromkeys(text for texts in said for text in texts))


def _complete(reply: dict[str, Any], job: dict[str, Any]) -> None:
    plain = job["options"].get("method", "cl").lower() == "cl" and job["test_function"] is None
    reply["has_loglik"] = np.array([plain and reply["clusters/family"] == ["Poisson"]])
    terms = [set(term) for term in job["formula"][1]["terms"]]
    labels = dict(zip(job["memory"][1]["columns"], terms, strict=False))
    held = [
        any(labels.get(label, {label}) < term for term in terms) for label in reply["tests/term"]
    ]
    reply["tests/droppable"] = np.logical_not(held)
    reply["notes"] = [*reply["notes"], *job["notes"]]
    reply["footer"] = [*reply["footer"], *(f"Note: {note}" for note in job["notes"])]
