import copy
import json
import pickle
from pathlib import Path

import manytests as mt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

ROOT = Path(__file__).parents[3]
REFERENCE = json.loads((ROOT / "crates/procedures/tests/data/extensions.json").read_text())


@pytest.fixture(scope="module")
def study():
    rng = np.random.default_rng(1)
    names = [f"s{index}" for index in range(12)]
    sheet = pd.DataFrame(
        {"type": list("ab" * 6), "pair": np.arange(12) // 2, "age": rng.normal(50, 9, 12)}, names
    )
    values = rng.normal(size=(40, 12)) + 4 * np.outer(np.arange(40) < 15, sheet["type"] == "b")
    return pd.DataFrame(values, [f"g{index}" for index in range(40)], names), sheet


@pytest.mark.parametrize("assume", ["any", "positive", "independent"])
def test_hedenfalk(assume):
    p = pd.read_csv(ROOT / "data/hedenfalk.csv")["p_value"].to_numpy()
    bound, expected = mt.bound(p, assume=assume), REFERENCE["hedenfalk"]["false_at_most"][assume]
    assert bound.top(94).false_at_most == expected["smallest 94"] == 94 - bound.curve()[93]
    assert bound.of(range(1000)).false_at_most == expected["first 1000 rows"]
    assert bound.of(p <= 1).false_at_most == expected["all"] == bound.sets()[-1]["false_at_most"]
    if assume == "independent":
        sentence = "With 95% confidence, at least 82 of these 94 are true discoveries."
        assert str(bound.top(94)) == sentence
        assert set(bound.longest_list(0.2).rows) == set(np.argsort(p)[:291])


def test_sets_go_by_label():
    p = pd.Series([1e-9, 1e-8, 0.9, np.nan], list("abcd"))
    bound = mt.bound(p)
    assert bound.of(["b", "b", "c", "d"]).size == 2
    assert bound.of((p < 0.5)[::-1]).true_at_least == 2
    assert [row["true_at_least"] for row in bound.by(pd.Series([2, 2, 1, 1], list("dcba")))] == [
        2,
        0,
    ]
    (row,) = bound.sets({"path": {"a", "c", "zz"}})
    assert (row["size"], row["true_at_least"], row["not_found"]) == (2, 1, 1)
    assert bound.sets({"path": ["X"]}, names=list("XXYZ"))[0]["size"] == 2
    for selection, words in [(["zz"], "not among"), ([True], "shape")]:
        with pytest.raises(ValueError, match=words):
            bound.of(selection)
    for selection in ([-1], [9], [0.5]):
        with pytest.raises(ValueError, match="position|index"):
            mt.bound([0.1, 0.2]).of(selection)


def test_permutations_match_the_reference():
    case = REFERENCE["permutations"]
    for each in case["cases"]:
        given = {"groups": case["groups"], "alpha": each["alpha"], "shift": each["shift"]}
        bound = mt.bound(case["data"], **given)
        assert bound.of(range(40)).false_at_most == each["false_at_most_in_first_40"]
        listed = mt.permute(case["data"], gamma=each["gamma"], **given)
        assert listed.rejections == each["longest_list"] == bound.longest_list(each["gamma"]).size


def test_samples_are_matched_by_label(study):
    data, sheet = study
    expected = mt.permute(data.to_numpy(), sheet["type"].to_numpy()).adjusted
    shuffled = sheet.sample(frac=1, random_state=1)
    for design in [
        {"groups": shuffled["type"]},
        {"groups": sheet["type"].reset_index(drop=True)},
        {"samples": shuffled, "group": "type"},
        {"samples": shuffled.reset_index(), "group": "type"},
        {"samples": shuffled.reset_index().to_dict("list"), "group": "type"},
    ]:
        assert_array_equal(mt.permute(data, **design).adjusted, expected)
    with pytest.raises(ValueError, match='no row for sample "s3"'):
        mt.permute(data, samples=sheet.drop("s3"), group="type")
    with pytest.raises(ValueError, match='sample "s1" has no group'):
        mt.permute(data, [0, np.nan] * 6)
    with pytest.raises(ValueError, match="confounded with the blocks"):
        mt.permute(data, sheet["type"], block=sheet["type"])


def test_statistics_match_scipy(study):
    data, sheet = study
    first, second = data.to_numpy()[:, ::2], data.to_numpy()[:, 1::2]
    paired = mt.permute(data, samples=sheet, group="type", block="pair")
    assert_allclose(paired.statistics, stats.ttest_rel(second, first, axis=1).statistic)
    assert_allclose(paired.effects, (second - first).mean(axis=1))
    assert_array_equal(mt.permute(second - first, one_sample=True).adjusted, paired.adjusted)
    thirds = np.split(data.to_numpy(), 3, axis=1)
    f = mt.permute(data, np.arange(12) // 4, permutations=100)
    assert_allclose(f.statistics, stats.f_oneway(*thirds, axis=1).statistic)
    slope = mt.bound(data, trait=sheet["age"], permutations=100)
    fit = stats.linregress(sheet["age"], data.loc["g3"])
    assert_allclose([slope.effects["g3"], slope.p_values["g3"]], [fit.slope, fit.pvalue], 1e-8)
    with pytest.warns(mt.GuaranteeWarning, match="many samples"):
        mt.permute(data, samples=sheet, group="type", covariates=["age"], permutations=100)


def test_own_p_values_and_the_floor():
    p = np.random.default_rng(2).random((200, 50))
    p[0, :20] = 1e-6
    listed = mt.permute_p_values(p, gamma=0.1)
    assert listed.rejected[:20].all()
    assert listed.rejections == mt.bound(p, permuted_p_values=True).longest_list(0.1).size
    with pytest.warns(mt.DataWarning, match="floor is 2/20"):
        mt.permute([[1, 2, 3, 11, 12, 14]], list("aaabbb"))


def test_a_filtered_list_warns():
    p = np.linspace(1e-4, 0.01, 60)
    for job in (mt.adjust, mt.bound):
        with pytest.warns(mt.DataWarning, match="filtered.*total"):
            job(p)
    assert not any("filtered" in warning for warning in mt.adjust(p, total=60).warnings)


def test_row_numbers_are_not_taken_for_numbered_samples():
    data = pd.DataFrame([[1.0, 2, 11, 12]], columns=list("0123"))
    sheet = pd.DataFrame({"array": [0, 2, 1, 3], "type": list("abab")})
    assert_allclose(mt.permute(data, samples=sheet, group="type", alpha=0.5).effects, [10])
    with pytest.raises(ValueError, match="several columns"):
        mt.permute(data, samples=sheet.reset_index(names="order"), group="type")


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]
)
def test_a_bound_pickles_and_copies_whatever_becomes_of_its_input(twin):
    data = np.random.default_rng(1).normal(size=(30, 16)) + np.outer(range(30), [0, 0.2] * 8)
    p = np.linspace(1e-5, 0.3, 30) ** 2
    bounds = [mt.bound(p, "positive"), mt.bound(data, groups=[0, 1] * 8, permutations=300)]
    data[:], p[:] = 0, 1
    for found in bounds:
        assert found.curve()[-1] > 5
        assert np.array_equal(twin(found).curve(), found.curve())
        assert twin(found).guarantee == found.guarantee


def test_a_mask_is_a_mask_in_any_container():
    p, flags = pd.Series([1e-9, 1e-8, 0.5, 0.7], list("abcd")), [True, None, True, False]
    masks = {
        "polars": pl.Series(flags),
        "whole": pl.Series([True, False, True, False]),
        "nullable": pd.Series(flags, p.index, "boolean")[::-1],
        "list": flags,
    }
    for found, names in ((mt.bound(p), None), (mt.bound(p), p.index)):
        rows = found.sets(masks | {"named": {"a", "c"}}, names)
        assert [(row["size"], row["true_at_least"]) for row in rows] == [(2, 1)] * 5
    assert all(list(mt.bound(p).of(mask).rows) == [0, 2] for mask in masks.values())
    with pytest.raises(ValueError, match="only row numbers"):
        mt.bound(p.reset_index(drop=True)).sets({"entrez": ["1", "2"]})
