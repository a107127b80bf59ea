"""Writes Dunnett and Tamhane's constants for three t statistics, by Gauss-Legendre quadrature."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats


def constants(rho: float, df: int, sides: str, start: int) -> list[float]:
    nodes, weights = np.polynomial.legendre.leggauss(700)
    factor, scale = 9 * nodes[:, None], 4 * (nodes[None, :] + 1)
    density = stats.norm.pdf(factor) * stats.chi.pdf(scale * df**0.5, df)
    mass = np.outer(weights, weights) * density
    mass /= mass.sum()

    def below(threshold: float) -> NDArray[np.float64]:
        cutoff = stats.t.isf(threshold / (2 if sides == "two" else 1), df) * scale
        upper, lower = ((c - rho**0.5 * factor) / (1 - rho) ** 0.5 for c in (cutoff, -cutoff))
        return special.ndtr(upper) - (special.ndtr(lower) if sides == "two" else 0)

    def two(threshold: float) -> float:
        b = below(threshold)
        a = b if start == 2 else below(0.05)
        return float((mass * (2 * a * b - a * a)).sum()) - 0.95

    second = optimize.brentq(two, 1e-3, 0.05, xtol=1e-15)

    def three(threshold: float) -> float:
        a, b, c = below(second if start == 2 else 0.05), below(second), below(threshold)
        accepted = b**3 - (b - a) ** 3 + 3 * (c - b) * (2 * a * b - a * a)
        return float((mass * accepted).sum()) - 0.95

    return [optimize.brentq(three, 1e-3, second, xtol=1e-15), second, 0.05]


def main() -> None:
    cases = [(0.5, 10, "one", 1), (0.9, 3, "two", 1), (0.1, 40, "two", 2), (0.7, 16, "one", 2)]
    rows = [
        dict(zip(("rho", "df", "sides", "start"), case, strict=True))
        | {"method": "dunnett-tamhane", "critical_values": constants(*case)}
        for case in cases
    ]
    root = Path(__file__).resolve().parent.parent
    (root / "crates/procedures/tests/data/dunnett-tamhane.json").write_text(json.dumps(rows) + "\n")


if __name__ == "__main__":
    main()
