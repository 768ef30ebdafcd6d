"""The cases of tests/cases.json, which R and Java run too."""

import json
import warnings

import pytest
from landscape import ROOT

import spcrossfit

CASES = json.loads((ROOT / "tests" / "cases.json").read_text(encoding="utf-8"))


def run(case):
    covariates = {case["term"]: case["covariate"]} if "covariate" in case else None
    arguments = {name: case[name] for name in ("time", "period", "by") if name in case}
    arguments |= {"clusters": "Poisson", **case.get("options", {})}
    return spcrossfit.fit(case["term"], case["events"], (0, 0, 4000, 2000), covariates, **arguments)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_numbers_and_messages_of_every_language(case, monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "cases")
    if "error" in case:
        with pytest.raises(spcrossfit.InputError) as refusal:
            run(case)
        assert str(refusal.value) == case["error"]
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = run(case)
    fit = next(iter(result.values())) if "by" in case else result
    assert (fit.nobs, fit.coef.iloc[1]) == (case["n"], pytest.approx(case["estimate"], rel=1e-6))
    assert [str(warning.message) for warning in caught] == case["warnings"]
