import math

import numpy as np
import pytest
from landscape import (
    BOX,
    COVARIATES,
    POINTS,
    SOIL,
    A,
    X,
    Y,
    Z,
    assert_matches_glm,
    assert_same,
    fit,
)

from spcrossfit import InputError, Raster, SpcrossfitWarning

LOAM, SAND = SOIL == "loam", SOIL == "sand"


@pytest.mark.parametrize(
    ("formula", "columns"),
    [
        ("1", {}),
        ("trees ~ a + z + a", {"a": A, "z": Z}),
        ("a * z", {"a": A, "z": Z, "a:z": A * Z}),
        ("a * z - z", {"a": A, "a:z": A * Z}),
        ("I(z^2) + np.abs(a)", {"I(z ** 2)": Z**2, "np.abs(a)": abs(A)}),
        ("soil", {"soil[T.loam]": LOAM, "soil[T.sand]": SAND}),
        ("I(z > 0)", {"I(z > 0)[T.True]": Z > 0}),
        ("I(soil == 'sand')", {"I(soil == 'sand')[T.True]": SAND}),
        (
            "a + a:soil",
            {"a": A, "a:soil[T.loam]": A * LOAM, "a:soil[T.sand]": A * SAND},
        ),
        (
            "a:soil",
            {
                "a:soil[clay]": A * (SOIL == "clay"),
                "a:soil[loam]": A * LOAM,
                "a:soil[sand]": A * SAND,
            },
        ),
        (
            "C(soil, contr.treatment('sand'))",
            {
                "C(soil, contr.treatment('sand'))[T.clay]": SOIL == "clay",
                "C(soil, contr.treatment('sand'))[T.loam]": LOAM,
            },
        ),
    ],
)
def test_terms_give_the_columns_that_they_name(formula, columns):
    result = fit(formula)
    assert list(result.coef.index) == ["(Intercept)", *columns]
    assert_matches_glm(result, list(columns.values()))


def test_without_an_intercept_a_factor_is_coded_in_full():
    result, usual = fit("soil - 1"), fit("soil").coef.to_numpy()
    assert list(result.coef.index) == ["soil[clay]", "soil[loam]", "soil[sand]"]
    np.testing.assert_allclose(result.coef, usual[0] + np.array([0, *usual[1:]]), rtol=1e-6)


def test_offsets_add_up():
    result = fit("a + offset(0.3 * z) + offset(log(2 + sin(a)))")
    assert_matches_glm(result, [A], exposure=2 * np.exp(0.3 * Z) * (2 + np.sin(A)))


def test_data_dependent_transforms_are_fixed_by_the_fit():
    few = POINTS.head(7)
    transformed = fit("poly(z, 2) + scale(a)").predict(few)
    np.testing.assert_allclose(transformed, fit("z + I(z**2) + a").predict(few), rtol=1e-6)


def test_integer_codes_become_a_factor():
    codes = Raster(10 * LOAM + 20 * SAND, BOX)
    result = fit("C(use)", covariates={"use": codes})
    assert list(result.coef.index[1:]) == ["C(use)[T.10]", "C(use)[T.20]"]
    assert_matches_glm(result, [LOAM, SAND])


@pytest.mark.parametrize(
    "name", ["höhe µ", "class", "log", "s", "a + b", "高さ 🌲", "a`b", "exit(3)", "_spx1_", "$\\x$"]
)
def test_any_name_comes_back_and_is_not_evaluated(name):
    quoted = "`" + name.replace("`", "``") + "`"
    covariates = {name: COVARIATES["a"], "z": COVARIATES["z"]}
    result = fit(f"{quoted} + I(z * {quoted})", covariates=covariates)
    assert list(result.coef.index[1:]) == [name, f"I(z * {name})"]
    assert_matches_glm(result, [A, Z * A])


@pytest.mark.filterwarnings("ignore:Glyph")
def test_any_level_comes_back():
    labels = {0: "NA", 1: 'forêt {0} "_spx0_"\n', 2: "__import__('os') 🌲 $\\bad$"}
    result = fit("use", covariates={"use": Raster(LOAM + 2 * SAND, BOX, levels=labels)})
    assert list(result.coef.index[1:]) == [f"use[T.{labels[1]}]", f"use[T.{labels[2]}]"]
    assert_matches_glm(result, [LOAM, SAND])
    result.update("a + s(use)", covariates=COVARIATES).plot().canvas.draw()


def test_dotted_names_need_no_quotes():
    assert_matches_glm(fit("dist.water", covariates={"dist.water": COVARIATES["a"]}), [A])


def test_a_covariate_wins_over_a_coordinate():
    assert_matches_glm(fit("y", covariates={"y": COVARIATES["a"]}), [A])


def test_a_function_equals_the_same_expression_of_coordinates():
    expected = fit("I(sqrt(x + 2 * y))")
    for function in (
        lambda x, y: np.sqrt(x + 2 * y),
        lambda y, x: np.sqrt(x + 2 * y),
        lambda east, north: math.sqrt(east + 2 * north),
    ):
        assert_same(fit("d", covariates={"d": function}), expected)
    coarse = fit("d", covariates={"d": Raster(np.sqrt(X + 2 * Y), BOX)})
    assert abs(expected.coef.iloc[1] - coarse.coef["d"]) < 0.2 * coarse.se["d"]


def test_a_cyclic_smooth_closes():
    turn = {"a": COVARIATES["a"], "turn": Raster(X % 20, BOX)}
    by_range = fit("a + s(turn, bs='cc')", covariates=turn)
    assert_same(by_range, fit("a + s(turn, period=2 * 9)", covariates=turn))
    ends = by_range.predict([(1, 5), (19, 5)], covariates={"a": Raster(0 * A, BOX)})
    assert ends[0] == pytest.approx(ends[1])


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("elev + s(z)", 'Unknown covariate "elev".*a, z, soil'),
        ("a + s(grad)", 'Unknown covariate "grad"'),
        ("a + t", "time="),
        ("a +", "term is missing"),
        ("", "term is missing"),
        ("a + s(z", "not closed"),
        ("a + `z", "unmatched `"),
        ("a z", "Cannot read the formula"),
        ("a:s(z)", "terms by themselves"),
        ("a + te(x, y)", r"s\(z1, z2\)"),
        ("a + s()", "needs a variable"),
        ("a + s(z, by=soil)", "has by"),
        ("a + s(z, k=a)", "k must be a constant"),
        ("a + s(z, period=0)", "positive"),
        ("a + s(z, bs='tp')", "bs can only"),
        ("a + offset(soil)", "one column of numbers"),
        ("wiggle(a)", r"Cannot evaluate wiggle\(a\)"),
        (None, "must be text"),
    ],
)
def test_bad_formulas_are_explained(formula, message):
    with pytest.raises(InputError, match=message):
        fit(formula)


def test_places_where_a_term_is_undefined_are_left_out_with_a_warning():
    with pytest.warns(SpcrossfitWarning, match=rf"log\(a\) .* {(A < 0).sum()} places"):
        result = fit("log(a)")
    assert_matches_glm(result, [np.log(abs(A))], where=A > 0)


def test_a_mark_is_no_covariate():
    with pytest.raises(InputError, match=r'column of the points.*by="height"'):
        fit("height", POINTS.assign(height=1))


@pytest.mark.parametrize(
    ("old", "change", "new"),
    [
        ("a + z", ". - z", "a"),
        ("a + soil + s(z, k=8)", "~ . - s(z) + z", "a + soil + z"),
        ("a * z", ". - a:z", "a * z - a:z"),
        ("a + I(z^2)", ". - I(z ** 2)", "a"),
        ("a", ". - a", "1"),
        ("a", "z", "z"),
        ("a", ". + s(z)", "a + s(z)"),
    ],
)
def test_update_edits_the_formula(old, change, new):
    updated = fit(old).update(change)
    assert updated.formula == new
    assert_same(updated, fit(new))
