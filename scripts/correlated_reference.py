"""Write crates/orderstat/tests/data/correlated.jsonl.

The crate integrates pairs over an angle, and counts over the common factor. To be independent of
it, pairs are conditioned on the first statistic here (mpmath, 30 digits), and counts are plain
trapezoid sums on a very fine grid (SciPy), which converge geometrically for these integrands.
"""

import itertools
import json

import mpmath as mp
import numpy as np
from scipy import special, stats

mp.mp.dps = 30


def upper_tail(x: mp.mpf, df: float | None) -> mp.mpf:
    if df is None:
        return mp.ncdf(-x)
    half = mp.betainc(df / 2, 0.5, 0, df / (df + x * x), regularized=True) / 2
    return half if x >= 0 else 1 - half


def both_above(cutoff: float, rho: float, df: float | None) -> mp.mpf:
    c, r = mp.mpf(cutoff), mp.mpf(rho)

    def integrand(x: mp.mpf) -> mp.mpf:
        if df is None:
            return mp.npdf(x) * upper_tail((c - r * x) / mp.sqrt(1 - r * r), None)
        density = (1 + x * x / df) ** (-(df + 1) / 2) / (mp.sqrt(df) * mp.beta(0.5, df / 2))
        spread = mp.sqrt((1 - r * r) * (df + x * x) / (df + 1))
        return density * upper_tail((c - r * x) / spread, df + 1)

    unit = max(abs(c), 1)
    points = [c] + [c + unit * mp.mpf(2) ** j for j in range(-14, 14, 2)] + [mp.inf]
    # mpmath's tolerance is absolute, so the integrand is brought near 1 first.
    scale = max(integrand(x) for x in points[:-1]) * unit
    return scale * mp.quad(lambda x: integrand(x) / scale, points, maxdegree=7)


def normals_at_least(k: int, m: int, rho: float, cutoff: float, sides: int) -> float:
    step = min(0.05, 0.04 * np.sqrt((1 - rho) / max(rho, 1e-9)))
    z = np.arange(-int(16 / step), int(16 / step)) * step
    each = special.ndtr((np.sqrt(rho) * z - cutoff) / np.sqrt(1 - rho))
    if sides == 2:
        each += special.ndtr((-np.sqrt(rho) * z - cutoff) / np.sqrt(1 - rho))
    tails = special.betainc(k, m - k + 1, np.minimum(each, 1))
    return float(step * np.sum(stats.norm.pdf(z) * tails))


def at_least(k: int, m: int, rho: float, cutoff: float, sides: int, df: float | None) -> float:
    if df is None:
        return normals_at_least(k, m, rho, cutoff, sides)
    step = 0.01
    scales = np.exp(np.arange(-round((np.log1p(abs(cutoff)) + 2 + 32 / df) / step), 250) * step)
    weights = stats.chi2.pdf(df * scales**2, df) * 2 * df * scales**2 * step
    tails = [normals_at_least(k, m, rho, cutoff * scale, sides) for scale in scales]
    return float(weights @ tails)


def main() -> None:
    for df, sides, p in itertools.product([None, 3.0, 16.0], [1, 2], [0.7, 0.01, 1e-12]):
        cutoff = float(stats.t.isf(p / sides, df) if df else stats.norm.isf(p / sides))
        row = {"df": df, "sides": sides, "cutoff": cutoff}
        row["tail"] = float(sides * upper_tail(mp.mpf(cutoff), df))
        for rho in [-0.8, 0.0, 0.5, 0.999]:
            both = both_above(cutoff, rho, df)
            if sides == 2:
                both = 2 * (both + both_above(cutoff, -rho, df))
            print(json.dumps(row | {"rho": rho, "both": float(both)}))
        for (k, m), rho in itertools.product([(1, 5), (3, 10), (10, 10000)], [0.05, 0.5, 0.999]):
            value = at_least(k, m, rho, cutoff, sides, df)
            if value > 1e-40:  # below this the grid's range is too short
                print(json.dumps(row | {"rho": rho, "k": k, "m": m, "at_least": value}))


if __name__ == "__main__":
    main()
