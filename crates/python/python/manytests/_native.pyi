from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Results = tuple[str, NDArray[np.bool_], _Floats | None, _Floats | None]

VERSION: str

class Given:
    def __init__(self, texts: list[tuple[str, str]], correlation: _Floats | None) -> None: ...

class Procedure:
    name: str
    def __init__(
        self, method: str | None, control: str | None, assume: str | None, given: Given
    ) -> None: ...
    @staticmethod
    def own(critical_values: Sequence[float], up: bool) -> Procedure: ...
    def guarantee(self, tests: int, alpha: float) -> str: ...
    def test(
        self, values: _Floats, alpha: float, total: int | None, is_log: bool, adjust: bool
    ) -> _Results: ...
    def critical_values(self, tests: int, alpha: float, ranks: list[int] | None) -> _Floats: ...
    def audit(
        self, tests: int, alpha: float, assume: str, rate: tuple[str | None, Given] | None
    ) -> str: ...
    def power(
        self,
        sides: Given,
        tests: int,
        alpha: float,
        false_share: float,
        goal: float,
        is_power: bool,
    ) -> str: ...

class Study:
    def __init__(
        self, toml: str, keys: list[tuple[str, list[str]]], correlation: _Floats | None
    ) -> None: ...
    def caveats(self) -> str: ...
    def run_shard(self, index: int, count: int) -> str: ...

def methods() -> str: ...
def merge(shards: list[str]) -> str: ...
def compare(
    values: _Floats,
    alpha: float,
    total: int | None,
    is_log: bool,
    control: str | None,
    given: Given,
) -> str: ...
def global_test(values: _Floats, alpha: float, k: int, beta: float | None) -> str: ...
def pairwise(
    groups: list[list[float]], reference: int | None, method: str, alpha: float, given: Given
) -> _Results: ...
def permute(
    values: _Floats,
    is_second: list[bool],
    k: int,
    alpha: float,
    sides: Given,
    permutations: int,
    seed: int,
) -> tuple[_Results, _Floats, _Floats]: ...
def permuted_statistics(
    statistics: _Floats, k: int, alpha: float
) -> tuple[_Results, _Floats, _Floats]: ...
