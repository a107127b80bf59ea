import html
import json
import pickle
import re

import manytests
import numpy as np
import pandas as pd
import pytest

MARKUP = "</script><b>$x$"
P = pd.Series([0.6, 1e-5, np.nan, 0.004, 0.02], index=["a", MARKUP, "c", "d", "e"])


def explorer(result, tmp_path, **more):
    result.report(tmp_path / "page.html", **more)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert MARKUP not in page
    assert html.escape(result.guarantee.statement[1:], quote=False) in page
    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])


def test_effects_and_names_are_matched_by_label(tmp_path):
    effect = pd.Series([5.0, 4, 3, 2, 1], index=P.index[::-1], name="lfc")
    data = explorer(manytests.adjust(P, "bh"), tmp_path, effect=effect)
    assert data["effectHeading"] == "lfc"
    assert [(row[5], row[2]) for row in data["listed"]] == [
        ([MARKUP], 2),
        (["d"], 4),
        (["e"], 5),
        (["a"], 1),
    ]


def test_every_job_writes_a_page(tmp_path):
    matrix = np.random.default_rng(1).normal(size=(30, 10))
    results = [
        manytests.adjust(np.full((3, 4), 0.5), "holm", axis=0),
        manytests.adjust([400, 2, 0.1], "holm", neg_log10=True),
        manytests.discrete(fisher=[[7, 1, 1, 7], [1, 7, 0, 8]]),
        manytests.discrete([0.04, 0.5], "holm", supports=[[0.04, 1], [0.5, 1]]),
        manytests.permute(matrix, list("aaaaabbbbb"), gamma=0.1),
        manytests.permute_statistics(matrix),
        manytests.bound(matrix, groups=list("aaaaabbbbb")),
        manytests.bound(P),
    ]
    for result in results:
        assert len(explorer(result, tmp_path)["listed"]) == result.tests
        assert MARKUP not in result._repr_html_()
    assert explorer(results[4], tmp_path)["effectHeading"] == "difference"


def test_a_pickle_still_writes_its_report(tmp_path):
    for result in (
        manytests.adjust([0.01, 0.2], "seneta-chen", correlation=[[1, 0.5], [0.5, 1]]),
        manytests.permute([[1, 2, 8, 9], [3, 1, 2, 7]], list("aabb"), alpha=0.5),
        manytests.discrete(fisher=[[8, 2, 1, 9], [5, 5, 4, 6]]),
        manytests.bound([0.01, 0.2]),
    ):
        assert explorer(pickle.loads(pickle.dumps(result)), tmp_path) == explorer(result, tmp_path)


def test_changed_inputs_and_misshapen_effects_are_refused(tmp_path):
    p = np.array([0.01, 0.2])
    result = manytests.adjust(p, "holm")
    with pytest.raises(ValueError, match="effect has shape"):
        result.report(tmp_path / "page.html", effect=[1.0])
    p[0] = 0.02
    with pytest.raises(ValueError, match="have changed"):
        result.report(tmp_path / "page.html")
    assert not (tmp_path / "page.html").exists()


def test_a_notebook_shows_the_guarantee_and_the_smallest_values_as_text():
    shown = manytests.adjust(P, "bh")._repr_html_()
    assert "false discovery rate is at most 0.05" in shown
    assert f"<tbody><tr><td>{html.escape(MARKUP)}</td><td>4e-05</td><td>True</td>" in shown
