import doctest
import pickle
import tracemalloc
from pathlib import Path

import manytests as mt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from manytests._statsmodels import _METHODS
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statsmodels.stats.multitest import multipletests

P = [0.2, 0.0004, np.nan, 0.03, 0.65, 0.012]
BH = [0.25, 0.002, np.nan, 0.05, 0.65, 0.03]
REJECTED = [False, True, False, True, False, True]


def test_the_readme_runs():
    result = doctest.testfile(
        str(Path(__file__).parent.parent / "README.md"), module_relative=False
    )
    assert result.attempted > 5 and not result.failed


def test_hedenfalk():
    p = pd.read_csv(Path(__file__).parents[3] / "data/hedenfalk.csv")["p_value"]
    assert mt.adjust(p, "holm-sidak", k=10).rejections == 102
    assert mt.reject(p, control="k-fwer", k=10).sum() == 20


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        np.array,
        lambda p: np.repeat(p, 2)[::2],
        lambda p: np.array(p, ">f8"),
        lambda p: np.array(p, np.longdouble),
        lambda p: [None if x != x else x for x in p],
        lambda p: pd.Series(p, dtype="Float64"),
        pl.Series,
    ],
)
def test_containers(make):
    result = mt.adjust(make(P), "bh")
    assert_allclose(np.asarray(result.adjusted), BH, rtol=1e-15)
    assert list(result.rejected) == list(mt.reject(make(P), "bh")) == REJECTED
    assert (result.tests, result.rejections) == (5, 3)


def test_containers_come_back():
    series = pd.Series(P, index=list("abcdef"))
    assert list(pd.DataFrame(mt.adjust(series, "bh").to_dict()).index) == list("abcdef")
    assert mt.adjust(pl.Series([0.01, None, 0.5]), "holm").adjusted.to_list() == [0.02, None, 0.5]
    masked = mt.adjust(np.ma.array([0.01, 7.0, 0.5], mask=[0, 1, 0]), "holm")
    assert masked.adjusted.tolist() == [0.02, None, 0.5]
    assert_allclose(mt.adjust(np.float32([0.25, 0.125]), "holm").adjusted, [0.25, 0.25])
    assert mt.adjust([], "bh").adjusted.shape == (0,)


@pytest.mark.parametrize("axis", [None, 0, 1, -1])
def test_axis(axis):
    p = np.random.default_rng(1).random((3, 4, 5)) ** 4
    expected = stats.false_discovery_control(p, axis=axis).reshape(p.shape)
    assert_allclose(mt.adjust(p, "bh", axis=axis).adjusted, expected, rtol=1e-14)
    assert_array_equal(mt.reject(np.asfortranarray(p), "bh", axis=axis), expected <= 0.05)


def test_float64_is_not_copied():
    p = np.random.default_rng(2).random(1_000_000)
    p.flags.writeable = False
    tracemalloc.start()
    mt.adjust(p, "bh")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < p.nbytes / 20


def test_total_logs_and_lambda():
    partial = mt.adjust([1e-12, 4e-11], "bh", total=3e9)
    assert_allclose(partial.adjusted, [0.003, 0.06])
    assert partial.could_change
    assert_allclose(
        mt.adjust([400, 0.3], "bonferroni", neg_log10=True).neg_log10_adjusted,
        [400 - np.log10(2), 0],
    )
    assert mt.adjust([0.1, 0.9], "storey", lambda_=0.75).true_nulls_estimate == 8


def test_a_labelled_matrix_is_matched():
    entries = np.array([[1, 0.9, 0], [0.9, 1, 0.2], [0, 0.2, 1]])
    p = pd.Series([0.01, 0.02, 0.015], index=list("abc"))
    labelled = pd.DataFrame(entries, list("abc"), list("abc"))
    expected = mt.adjust(p.to_numpy(), "hunter", correlation=entries).adjusted
    assert_allclose(
        mt.adjust(p[["c", "a", "b"]], "hunter", correlation=labelled).adjusted[p.index], expected
    )
    with pytest.raises(ValueError, match='"d" is not among'):
        mt.adjust(p.rename({"c": "d"}), "hunter", correlation=labelled)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (ValueError, "index 1 is 1.5", lambda: mt.adjust([0.1, 1.5])),
        (ValueError, "did you mean holm", lambda: mt.adjust(P, "holmm")),
        (ValueError, "bh does not use k", lambda: mt.adjust(P, "bh", k=2)),
        (ValueError, "did you mean gamma", lambda: mt.adjust(P, gama=0.1)),
        (ValueError, "alpha must be", lambda: mt.adjust(P, alpha=2)),
        (ValueError, "total must be", lambda: mt.adjust(P, total=-1)),
        (ValueError, "limit", lambda: mt.critical_values("bh", 1e12)),
        (ValueError, "allow_invalid", lambda: mt.adjust(P, "yang-k", k=2, rho=0)),
        (ValueError, "simulate", lambda: mt.audit("hommel", 5)),
        (ValueError, "tests: must be", lambda: mt.simulate("bh", tests=0)),
        (TypeError, "real numbers", lambda: mt.adjust(["0.1"])),
        (TypeError, "real numbers", lambda: mt.adjust([True])),
        (TypeError, "number or a word", lambda: mt.adjust(P, k=[1])),
    ],
)
def test_bad_input(error, message, call):
    with pytest.raises(error, match=message):
        call()


def test_doubtful_methods_warn_the_caller():
    with pytest.warns(mt.GuaranteeWarning, match="limit of many tests") as caught:
        mt.adjust(P, "adaptive-holm")
    assert caught[0].filename == __file__
    assert mt.adjust(P, "adaptive-holm", kappa="exact").guarantee.standing == "computed"


@pytest.mark.filterwarnings("ignore::manytests.GuaranteeWarning")
@pytest.mark.parametrize("method", _METHODS)
def test_multipletests_agrees_with_statsmodels(method):
    p = np.random.default_rng(3).random(200) ** 6
    for returnsorted in (False, True):
        ours = mt.multipletests(p, 0.1, method, returnsorted=returnsorted)
        theirs = multipletests(p, 0.1, method, returnsorted=returnsorted)
        assert_array_equal(ours[0], theirs[0])
        assert_allclose(ours[1], np.minimum(theirs[1], 1), rtol=1e-12)
        assert_allclose(ours[2:], theirs[2:], rtol=1e-11)


@pytest.mark.parametrize("method", ["fdr_tsbh", "fdr_tsbky"])
def test_multipletests_takes_the_first_stage_alone(method):
    p = np.random.default_rng(1).random(50) ** 5
    ours, theirs = (
        test(p, 0.1, method, maxiter=False) for test in (mt.multipletests, multipletests)
    )
    assert_array_equal(ours[0], theirs[0])
    assert_allclose(ours[1], np.minimum(theirs[1], 1), rtol=1e-12)


def test_results_pickle_and_make_tables():
    for result in (
        mt.adjust(P, "bh"),
        mt.audit("bh", 5),
        mt.permute(np.arange(12.0).reshape(2, 6), [0, 0, 0, 1, 1, 1]),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert repr(copy) == repr(result)
        assert pd.DataFrame(copy.to_dict()).equals(pd.DataFrame(result.to_dict()))
    assert "holm" in set(pd.DataFrame(mt.methods())["name"])
    table = pd.DataFrame(
        mt.simulate([{"name": "holm", "k": 2}, "bh"], tests=10, rho=np.array([0, 0.5]))
    )
    assert list(table["k"]) == [2, 1, 2, 1] and table["power"].isna().all()


def test_audit_rates_and_own_constants():
    assert_allclose(mt.audit("bh", 4).by_true_nulls, [0.0125, 0.025, 0.0375, 0.05])
    own = mt.audit(mt.critical_values("bh", 9), direction="up", k=2)
    assert own.worst_case == mt.audit("bh", 9, control="k-fwer", k=2).worst_case
    assert_allclose(mt.audit("bh", 2, control="k-fwer", k=2).by_true_nulls, [0, 0.05**2])


def test_pairwise_matches_scipy():
    groups = {"control": [1.0, 2, 3, 2.5], "low": [2.0, 3, 4.5], "high": [5.0, 4, 6]}
    ours = mt.pairwise(groups, "dunnett", reference="control")
    theirs = stats.dunnett(groups["low"], groups["high"], control=groups["control"], random_state=1)
    assert_allclose([row["t"] for row in ours], theirs.statistic)
    assert_allclose(ours[1]["p_adjusted"], theirs.pvalue[1], atol=3e-4)


def test_by_adjusts_each_group_alone():
    p = pd.Series([0.01, 0.04, 0.02, np.nan, 0.3], index=list("abcde"))
    by = pd.Series([10, 2, 10, 2, 2], index=list("abcde"))
    result = mt.adjust(p, "holm", by=by[::-1])
    assert_allclose(result.adjusted, [0.02, 0.08, 0.02, np.nan, 0.3])
    assert result.groups["group"] == [2, 10] and list(result.groups["rejections"]) == [0, 2]
    assert list(mt.reject(list(p), "holm", by=list("xyxyy"))) == list(result.rejected)
    with pytest.raises(ValueError, match="missing label at index 1"):
        mt.adjust([0.1, 0.2], by=["a", np.nan])
    with pytest.raises(ValueError, match='in group "y": k is 2'):
        mt.adjust([0.1, 0.2, 0.3], k=2, by=list("xxy"))
    with pytest.raises(ValueError, match="shape"):
        mt.adjust([0.1, 0.2], by=["a"])


def test_many_families_equal_one_at_a_time():
    rng = np.random.default_rng(4)
    p, by = rng.random(100_000) ** 3, rng.integers(0, 40, 100_000)
    result = mt.adjust(p, "storey", by=by)
    for group in range(40):
        alone = mt.adjust(p[by == group], "storey")
        assert_array_equal(result.adjusted[by == group], alone.adjusted)
        assert result.true_nulls_estimate[group] == alone.true_nulls_estimate


def test_permission_is_checked_before_the_data():
    with pytest.raises(ValueError, match="allow_invalid=True"):
        mt.adjust([7.0], "yang-k", k=2, rho=0)


@pytest.mark.parametrize("method", ["bh", "holm", "sidak", "hommel", "rom", "storey"])
@pytest.mark.parametrize("length", [7, 24, 60])
def test_small_families_leave_nothing_behind(method, length):
    rng = np.random.default_rng(5)
    p = np.round(rng.random((300, length)) ** 5, 3)
    p[rng.random(p.shape) < 0.1], p[4] = np.nan, np.nan
    result = mt.adjust(p, method, axis=1)
    assert_array_equal(mt.reject(p.T, method, axis=0).T, result.rejected)
    for row in [0, 5, 6, 299]:
        alone = mt.adjust(p[row], method)
        assert_array_equal(result.rejected[row], alone.rejected)
        if method != "rom":
            assert_array_equal(result.adjusted[row], alone.adjusted)


def test_a_bare_array_gives_what_a_list_does_and_warns_at_the_caller():
    p = [0.01, 0.04, 0.03, 0.5]
    for values in (np.array(p), np.array(p[::-1])[::-1]):
        assert mt.adjust(values, "holm").adjusted.tolist() == [0.04, 0.09, 0.09, 0.5]
        assert mt.adjust(values, "holm").summary == mt.adjust(p, "holm").summary
    with pytest.warns(mt.DataWarning, match="looks filtered") as caught:
        mt.adjust(np.full(30, 0.01), "holm")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("job", [mt.adjust, mt.reject, mt.global_test])
@pytest.mark.parametrize("scale", [{}, {"neg_log10": True}])
def test_an_error_gives_the_position_in_the_users_array(job, scale):
    p = np.full((3, 4), 0.5)
    p[2, 1] = -1
    for axis in (0, 1, None):
        with pytest.raises(ValueError, match=r"at index \(2, 1\)"):
            job(p, axis=axis, **scale)
    with pytest.raises(ValueError, match="at index 9 is"):
        job(p.ravel(), by=list("abc") * 4, **scale)


def test_several_families_are_named_in_the_guarantee():
    p = np.full((20, 3), 0.5)
    for found in (mt.adjust(p, axis=1), mt.global_test(p, axis=1)):
        assert (found.guarantee.scope, found.guarantee.families) == ("each-family", 20)
        assert str(found.guarantee).startswith("within each of the 20 families")
    assert mt.adjust(p).guarantee.scope == "all"


def test_single_precision_is_read_as_the_command_reads_it():
    p = np.float32([0.025, 0.05, np.nan])
    for values in (p, pd.Series(p), pl.Series(p)):
        assert list(np.asarray(mt.adjust(values, "bh").adjusted)[:2]) == [0.05, 0.05]
