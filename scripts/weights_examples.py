"""Simulates the example files of docs/guides/weights.md. Run it from the top of the repository."""

from pathlib import Path

import numpy as np
from scipy import stats


def expression(genes: int = 3000) -> list[str]:
    """A fifth of the genes change, and a change is easier to see in a gene with more reads."""
    rng = np.random.default_rng(1)
    mean, changes = np.exp(rng.normal(3, 2, genes)), rng.random(genes) < 0.2
    z = rng.standard_normal(genes) + changes * 3.5 * np.sqrt(mean / (mean + 60))
    prior = np.where(rng.random(genes) < np.where(changes, 0.4, 0.05), 8, 1)
    rows = zip(mean, prior, 2 * stats.norm.sf(np.abs(z)), strict=True)
    lines = [f"g{gene},{m:.3g},{w},{p:.3g}" for gene, (m, w, p) in enumerate(rows, 1)]
    return ["gene,baseMean,prior,pvalue", *lines]


def side_effects(events: int = 80, patients: int = 150) -> list[str]:
    """Mostly rare events in two arms. The drug raises the chance of every eighth."""
    rng = np.random.default_rng(1)
    chance = np.exp(rng.uniform(np.log(0.003), np.log(0.08), events))
    drug = rng.binomial(patients, chance + 0.09 * (np.arange(events) % 8 == 0))
    rows = zip(drug, rng.binomial(patients, chance), strict=True)
    lines = [f"e{e},{a},{patients - a},{c},{patients - c}" for e, (a, c) in enumerate(rows, 1)]
    return ["event,drug_yes,drug_no,placebo_yes,placebo_no", *lines]


if __name__ == "__main__":
    for name, table in [("genes", expression()), ("side-effects", side_effects())]:
        Path(f"data/{name}.csv").write_text("\n".join(table) + "\n")
