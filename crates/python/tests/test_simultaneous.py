import manytests as mt
import numpy as np
import pandas as pd
import pyfixest as pf
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy import stats


@pytest.fixture
def data():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({"g": np.repeat(list("abcd"), 15), "x": rng.normal(size=60)})
    frame["site"] = rng.integers(0, 12, 60)
    return frame.assign(y=rng.normal(size=60) + frame.x + 1.5 * (frame.g == "d"))


def test_balanced_pairs_are_scipy_s_tukey(data):
    found = mt.simultaneous(smf.ols("y ~ 0 + g", data).fit(), pairs=True)
    theirs, pairs = stats.tukey_hsd(*data.y.to_numpy().reshape(4, 15)), np.triu_indices(4, 1)
    assert_allclose(found.p_adjusted, theirs.pvalue[pairs], 1e-6)
    assert_allclose(found.lower, theirs.confidence_interval().low.T[pairs], 1e-6)
    assert (found.attrs["df"], found.attrs["guarantee"].standing) == (56, "proved")


def test_each_kind_of_model_gives_its_own_p_values_and_standing(data):
    data["high"] = (data.y > 0).astype(int)
    ols = smf.ols("y ~ g + x", data)
    for fit, standing in [
        (ols.fit(), "proved"),
        (sm.OLS(ols.endog, ols.exog).fit(), "proved"),
        (ols.fit(cov_type="cluster", cov_kwds={"groups": data.site}, use_t=True), "asymptotic"),
        (smf.logit("high ~ x", data).fit(disp=0), "asymptotic"),
        (smf.mixedlm("y ~ x", data, groups="g").fit(), "asymptotic"),
    ]:
        found = mt.simultaneous(fit)
        assert_allclose(found.p_value, np.asarray(fit.pvalues)[: len(fit.model.exog.T)], 1e-8)
        assert found.attrs["guarantee"].standing == standing
    for errors, standing in [("iid", "proved"), ({"CRV1": "site"}, "asymptotic")]:
        fit = pf.feols("y ~ g + x | site", data, vcov=errors)
        found = mt.simultaneous(fit)
        # pyfixest takes a tail as 1 - CDF, which is good only to 1e-16.
        assert_allclose(found.p_value, fit.pvalue(), 1e-8, 3e-16)
        assert found.attrs["guarantee"].standing == standing


@pytest.mark.filterwarnings("ignore:(?s).*(multicollinearity|rank-deficient)")
def test_an_aliased_coefficient_is_named(data):
    data["twice"] = 2 * data.x
    for fit in smf.ols("y ~ g + x + twice", data).fit(), pf.feols("y ~ g + x + twice", data):
        with pytest.raises(ValueError, match=r'"(x|twice)" has no estimate'):
            mt.simultaneous(fit)
        assert len(mt.simultaneous(fit, terms="g*")) == 3


def test_pairwise_with_a_block_is_the_linear_model_s(data):
    fit = smf.ols("y ~ 0 + g + C(site) + x", data).fit()
    found = mt.simultaneous(fit, terms="g*", pairs=True)
    options = {"group": "g", "value": "y", "block": "site", "covariates": "x", "letters": True}
    rows = pd.DataFrame(mt.pairwise(data, "tukey", **options))
    assert_allclose(rows[["difference", "standard_error"]], found[["estimate", "standard_error"]])
    assert_allclose(rows.p_adjusted, found.p_adjusted, 0.015)
    shares = [
        bool(set(a) & set(b))
        for a, b in zip(rows.group_letters, rows.baseline_letters, strict=True)
    ]
    assert shares == (~rows.rejected).tolist()


def test_contrasts_and_labels_come_in_several_forms(data):
    fit = smf.ols("y ~ 0 + g + x", data).fit()
    expected = mt.simultaneous(fit, contrasts=[[-1, 0, 0, 1, 0]]).t[0]
    shuffled = fit.cov_params().iloc[::-1, [2, 0, 1, 4, 3]]
    named = {"d - a": {"g[d]": 1, "g[a]": -1}}
    for contrasts in named, pd.DataFrame(named).T:
        found = mt.simultaneous(fit.params, shuffled, contrasts=contrasts)
        assert (found["name"][0], found.t[0]) == ("d - a", pytest.approx(expected, rel=1e-12))
