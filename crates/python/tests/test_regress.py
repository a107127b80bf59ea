import manytests as mt
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf


@pytest.fixture
def trial():
    rng = np.random.default_rng(1)
    village = rng.integers(0, 40, 400)
    data = pd.DataFrame({"village": village, "arm": np.array(["no", "b", "c"])[village % 3]})
    data = data.assign(x=rng.normal(size=400), w=rng.uniform(1, 5, 400), site=np.arange(400) % 7)
    data["y1"] = rng.normal(size=400) + (data.arm == "b")
    data["y2"] = np.where(rng.random(400) < 0.1, np.nan, rng.normal(size=400))
    return data


@pytest.mark.parametrize("cluster", [None, "village"])
def test_estimates_and_errors_are_statsmodels(trial, cluster):
    options = {"covariates": ["x"], "block": "site", "weights": "w", "cluster": cluster}
    found = mt.regress(trial, "y*", "arm", reference="no", **options)
    for outcome, rows in found.groupby("outcome"):
        data = trial.dropna(subset=outcome)
        model = smf.wls(f"{outcome} ~ C(arm, Treatment('no')) + x + C(site)", data, weights=data.w)
        how = {"cov_type": "cluster", "cov_kwds": {"groups": data.village}}
        fit = model.fit(use_t=True, **(how if cluster else {"cov_type": "HC1"}))
        theirs = [part.filter(like="arm") for part in (fit.params, fit.bse, fit.pvalues)]
        np.testing.assert_allclose(rows[["estimate", "standard_error", "p_value"]].T, theirs, 1e-9)
    assert found.rejected.tolist() == [True, False, False, False]
    assert found.attrs["guarantee"].standing == "asymptotic"


def test_every_container_gives_its_own_kind_and_the_same_numbers(trial):
    def run(data):
        return mt.regress(data, ["y1", "y2"], "arm", cluster="village", gamma=0.2)

    columns = {name: cells.tolist() for name, cells in trial.items()}
    expected = run(trial).p_adjusted.tolist()
    assert isinstance(run(pl.DataFrame(columns)), pl.DataFrame)
    for data in columns, pl.DataFrame(columns), trial.astype({"village": str}), trial[::-1]:
        assert list(run(data)["p_adjusted"]) == expected
        assert run(data).attrs["method"] == "bootstrap-fdp"


def test_booleans_are_numbers_and_may_be_missing(trial):
    trial["treated"] = pd.array(trial.arm == "b", "boolean")
    trial.loc[:9, "treated"] = pd.NA
    found = mt.regress(trial, "y1", "treated")
    means = trial.groupby("treated").y1.mean()
    assert found.estimate[0] == pytest.approx(means[True] - means[False], rel=1e-12)
    assert (found.n[0], found.dropped[0]) == (390, 10)


def test_faults_and_doubts_name_their_column(trial):
    with pytest.raises(ValueError, match=r'index 3: column "y1": "refused"'):
        mt.regress(trial.assign(y1=[1.5] * 3 + ["refused"] * 397), "y1", "arm")
    with pytest.raises(ValueError, match='weights: there is no single column "v"'):
        mt.regress(trial, "y1", "arm", weights="v")
    with pytest.warns(mt.GuaranteeWarning, match="only 7 clusters"):
        mt.regress(trial, "y1", "x", cluster="site")


def test_the_chart_and_the_page(trial, tmp_path):
    mt.regress(trial, "y1", "arm", plot=tmp_path / "p.svg", report=tmp_path / "r.html")
    assert "effect of arm=c" in (tmp_path / "p.svg").read_text()
    assert "Romano and Wolf" in (tmp_path / "r.html").read_text()
