"""`pairwise` and `global_test`."""

import pickle
from typing import Any

import manytests as mt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import special, stats

GROUPS = {"z": [4.1, 3.9, 4.6, 4.4], "b": [4.2, 4.0, 4.9], "c": [6.0, 6.3, 5.8, 5.5, 6.1]}
LONG = {
    "g": [name for name, values in GROUPS.items() for _ in values],
    "y": [value for values in GROUPS.values() for value in values],
}


def column(rows: list[dict[str, Any]], name: str) -> list[Any]:
    return [row[name] for row in rows]


def test_tukey_matches_scipy() -> None:
    rows, theirs = mt.pairwise(GROUPS, "tukey"), stats.tukey_hsd(*GROUPS.values())
    pairs, limits = ([1, 2, 2], [0, 0, 1]), theirs.confidence_interval()
    np.testing.assert_allclose(column(rows, "p_adjusted"), theirs.pvalue[pairs], rtol=1e-6)
    np.testing.assert_allclose(column(rows, "lower"), limits.low[pairs], rtol=1e-8)
    np.testing.assert_allclose(column(rows, "upper"), limits.high[pairs], rtol=1e-8)


def test_welch_matches_scipy_and_is_not_called_proved() -> None:
    with pytest.warns(mt.GuaranteeWarning, match="approximate"):
        row = mt.pairwise(GROUPS, "bonferroni", welch=True, reference="z", sides="one")[1]
    theirs = stats.ttest_ind(GROUPS["c"], GROUPS["z"], equal_var=False, alternative="greater")
    expected = theirs.pvalue, theirs.df, theirs.confidence_interval(0.975).low, np.inf
    np.testing.assert_allclose([row[key] for key in ("p_value", "df", "lower", "upper")], expected)
    assert "unproven" in row["guarantee"]


def test_every_layout_gives_the_same_rows() -> None:
    expected = mt.pairwise(GROUPS, "tukey")
    for table in LONG, pd.DataFrame(LONG), pl.DataFrame(LONG):
        assert mt.pairwise(table, "tukey", group="g", value="y") == expected
    shuffled = {"g": pd.Series(LONG["g"]), "y": pd.Series(LONG["y"])[::-1]}
    assert sorted(column(mt.pairwise(shuffled, group="g", value="y"), "p_value")) == pytest.approx(
        sorted(column(expected, "p_value"))
    )
    wide = pd.DataFrame({name: pd.Series(values) for name, values in GROUPS.items()})
    assert mt.pairwise(wide, "tukey", wide=True) == expected
    assert mt.pairwise(wide.assign(id=7), "tukey", wide=True, value=list(GROUPS)) == expected


def test_a_table_is_never_flattened() -> None:
    frame = pd.DataFrame(LONG).assign(g=lambda frame: frame["g"].map(ord))
    with pytest.raises(TypeError, match="group= and value="):
        mt.pairwise(frame)
    with pytest.raises(ValueError, match="row numbers"):
        mt.pairwise(frame.reset_index(), wide=True)
    with pytest.raises(TypeError, match="table of 2 columns"):
        mt.pairwise(dict(list(frame.groupby("g"))))
    with pytest.raises(ValueError, match="both labels and observations"):
        mt.pairwise(frame, group="g", value="g")
    assert column(mt.pairwise(frame, group="g", value="y", reference=98), "group") == [122, 99]


def test_several_experiments_equal_separate_ones() -> None:
    one = pd.DataFrame(LONG).assign(w=lambda frame: np.log(frame["y"]))
    both = pd.concat([one.assign(site=2), one.assign(site=1, y=-one["y"])])
    rows = mt.pairwise(both, "dunnett", group="g", value=["y", "w"], by="site", reference="z")
    scope = "within each of the 4 families, but not across them, "
    assert rows == [
        row | {"by": site, "value": value, "guarantee": scope + row["guarantee"]}
        for site in (2, 1)
        for value in "yw"
        for row in mt.pairwise(
            both[both["site"] == site], "dunnett", group="g", value=value, reference="z"
        )
    ]
    assert mt.pairwise(both, group="g", value="y", by=["site"])[0]["by"] == (2,)


def test_doubts_about_the_data_are_warnings() -> None:
    with pytest.warns(mt.DataWarning, match="1 of 12 rows"):
        rows = mt.pairwise(pd.DataFrame(LONG | {"g": [None, *LONG["g"][1:]]}), group="g", value="y")
    assert len(rows) == 3
    with pytest.warns(mt.DataWarning, match="Unicode form"):
        mt.pairwise({"caf\u00e9": GROUPS["z"], "cafe\u0301": GROUPS["b"]})
    with pytest.warns(mt.DataWarning, match='method="games-howell"'):
        mt.pairwise(GROUPS | {"wild": [-20, 3, 30]})


def test_sets_match_scipy() -> None:
    p, weights = np.random.default_rng(1).random((5, 3)), np.array([1.0, 4.0, 2.0])
    for test, given in ("fisher", None), ("stouffer", weights):
        expected = [stats.combine_pvalues(row, test, given).pvalue for row in p]
        np.testing.assert_allclose(mt.global_test(p, test, axis=1, weights=given).p_value, expected)
        np.testing.assert_allclose(
            mt.global_test(p.T, test, axis=0, weights=given).p_value, expected
        )
        alone = mt.global_test(p[0], test, weights=given)
        assert alone.p_value == pytest.approx(expected[0], rel=1e-12)
    frame = pd.DataFrame(p, index=list("vwxyz"), columns=list("abc"))
    reversed_weights = pd.Series(weights, frame.columns)[::-1]
    found = mt.global_test(frame, "stouffer", axis=1, weights=reversed_weights)
    pd.testing.assert_series_equal(found.p_value, pd.Series(expected, frame.index, name="p_value"))


def test_groups_are_matched_by_label_and_keep_magnitudes() -> None:
    magnitudes = pd.Series([500.0, 1.0, 600.0, np.nan], index=list("abcd"))
    genes = pd.Series({"d": "z", "c": "x", "b": "y", "a": "x"})
    found = mt.global_test(magnitudes, "stouffer", by=genes, neg_log10=True)
    score = special.ndtri_exp(-np.log(10) * np.array([500, 600])).sum() / 2**0.5
    expected = [-special.log_ndtr(score) / np.log(10), 1, np.nan]
    np.testing.assert_allclose(found.neg_log10_p_value, expected, rtol=1e-12)
    table = pd.DataFrame(pickle.loads(pickle.dumps(found)).to_dict())
    assert (list(table["group"]), list(table["tests"])) == (["x", "y", "z"], [2, 1, 0])
    assert mt.adjust(found.neg_log10_p_value, "holm", neg_log10=True).rejected["x"]


def test_zeros_ones_and_bad_weights_are_named() -> None:
    with pytest.warns(mt.DataWarning, match="hides every other signal"):
        assert mt.global_test([1e-30, 1], "cauchy").p_value == 1
    with pytest.warns(mt.DataWarning, match="exactly 0"):
        assert mt.global_test([0, 1], "fisher").p_value == 0
    with pytest.raises(ValueError, match="index 1: the weight of a p-value is negative"):
        mt.global_test([0.1, 0.2], "cauchy", weights=[1, -1])
    with pytest.raises(ValueError, match="fisher does not use weights"):
        mt.global_test([0.1, 0.2], "fisher", weights=[1, 1])


def test_global_test_passes_other_options_to_its_job():
    with pytest.raises(ValueError, match='no parameter named "alfa".*alpha'):
        mt.global_test([0.01, 0.5], alfa=0.1)
