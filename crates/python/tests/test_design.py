import json
from pathlib import Path

import anndata
import manytests as mt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

FOLDER = Path(__file__).parents[2] / "cli/tests/front_ends"
DATA, SHEET = pd.read_csv(FOLDER / "matrix.csv", index_col=0), pd.read_csv(FOLDER / "sheet.csv")
LEVELS = {"group": "arm", "levels": ["control", "Treated"]}

pytestmark = pytest.mark.filterwarnings("ignore::manytests.DataWarning")


@pytest.mark.parametrize("case", json.loads((FOLDER / "cases.json").read_text()))
@pytest.mark.parametrize("sheet", [SHEET, pl.read_csv(FOLDER / "sheet.csv")])
def test_the_shared_cases(case, sheet):
    found = mt.permute(DATA, samples=sheet, **case["options"])
    assert_allclose(found.statistics, case["statistic"], 1e-12)
    assert_allclose(found.effects, case["effect"], 1e-12)
    assert_allclose(found.adjusted, case["p_adjusted"], 1e-12)
    assert_array_equal(mt.bound(DATA, samples=sheet, **case["options"]).effects, found.effects)


def test_numbers_as_groups_are_in_the_order_of_their_values():
    found = mt.permute(DATA, samples=SHEET, group="dose", where=["dose != 0", "dose != 5"])
    assert '"10" minus "2"' in str(found)


def test_containers():
    expected = mt.permute(DATA, samples=SHEET, **LEVELS).adjusted
    ordered = SHEET[::-1].set_index("name").astype({"arm": "category"})
    for values in (DATA.to_numpy().T, sparse.csr_matrix(DATA.to_numpy().T)):
        study = anndata.AnnData(values, obs=ordered, var=pd.DataFrame(index=DATA.index))
        pd.testing.assert_series_equal(mt.permute(study, **LEVELS).adjusted, expected)
        assert mt.bound(study, **LEVELS).tests == 6
        assert_array_equal(mt.permute(values.T, samples=ordered, **LEVELS).adjusted, expected)


def test_columns_are_picked_before_the_rest_must_be_numbers():
    wide = DATA.add_prefix("LFQ ").assign(protein="P1;P2", peptides=3)
    expected = mt.permute(DATA, samples=SHEET, **LEVELS).adjusted
    for table in (wide, pl.DataFrame(wide.to_dict("list"))):
        found = mt.permute(table, samples=SHEET, columns="LFQ *", **LEVELS)
        assert_array_equal(found.adjusted, expected)


def test_any_term_may_be_an_array_and_a_gap_may_be_left_out():
    arms = [None if arm in ("QC", "other") else arm for arm in SHEET["arm"][::-1]]
    found = mt.permute(DATA, arms, levels=LEVELS["levels"], cluster=np.array(SHEET["mouse"][::-1]))
    expected = mt.permute(DATA, samples=SHEET, cluster="mouse", **LEVELS)
    assert_array_equal(found.statistics, expected.statistics)


def test_the_options_are_documented():
    assert "cluster: The sheet's column" in mt.permute.__doc__


@pytest.mark.filterwarnings("ignore::manytests.GuaranteeWarning")
@pytest.mark.parametrize("job", [mt.permute, mt.bound])
def test_counts_come_back_prepared(job, tmp_path):
    models = json.loads((FOLDER.parents[2] / "procedures/tests/data/models.json").read_text())
    counts, factors = map(models["size_factors"].get, ("counts", "factors"))
    counts = pd.DataFrame(counts, columns=list("abcd"))
    found = job(counts, groups=[1, 1, 2, 2], kind="counts", min_count=0)
    assert_allclose(found.size_factors, factors, 1e-12)
    pd.testing.assert_frame_equal(found.prepared, np.log2(counts / factors + 0.5), rtol=1e-12)
    assert (found.resample, found.statistic_name) == ("rotations", "moderated")
    found.report(tmp_path / "page.html")
    assert "Principal components" in (tmp_path / "page.html").read_text()
