"""Simulated totals against a convolution of SciPy's distributions."""

import csv
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray
from scipy import fft, stats

GRID = 2**19
STEP = 0.05
LEVELS = {"p50": 0.5, "p80": 0.8, "p90": 0.9}


@dataclass(frozen=True)
class Risk:
    cost_cell: str
    cost: Any
    probability: float | None = None
    frequency: float | None = None
    """The mean, if `shape` makes it a gamma distribution."""
    shape: float | None = None

    def row(self, number: int) -> list[str]:
        frequency = "" if self.frequency is None else str(self.frequency)
        if self.frequency and self.shape:
            frequency = f"gamma(shape={self.shape}; scale={self.frequency / self.shape:.6e})"
        return [
            f"R{number}",
            f"Risk {number}",
            str(self.probability or ""),
            frequency,
            self.cost_cell,
        ]

    def count_transform(self, z: Any) -> Any:
        """The probability generating function of the number of events."""
        if self.probability is not None:
            return 1 - self.probability + self.probability * z
        assert self.frequency is not None
        if self.shape is None:
            return np.exp(self.frequency * (z - 1))
        return (1 - self.frequency / self.shape * (z - 1)) ** -self.shape


def cost(random: np.random.Generator) -> tuple[str, Any]:
    low, mode, high = (int(it) for it in np.cumsum(random.integers(5, 60, 3)))
    width = high - low
    place = (mode - low) / width
    sigma = math.log(high / low) / (2 * stats.norm.ppf(0.95))
    choices = [
        (f"{low} / {mode} / {high}", stats.triang(place, low, width)),
        (f"-{high} / -{mode} / -{low}", stats.triang(1 - place, -high, width)),
        (f"PERT({low}, {mode}, {high})", stats.beta(1 + 4 * place, 5 - 4 * place, low, width)),
        (f"{low} to {high}", stats.lognorm(sigma, scale=math.sqrt(low * high))),
        (f"uniform({low}, {high})", stats.uniform(low, width)),
        (f"normal({high}, {low})", stats.norm(high, low)),
        (f"Weibull(1.5, {mode})", stats.weibull_min(1.5, scale=mode)),
        (f"exponential({mode})", stats.expon(scale=mode)),
    ]
    return choices[random.integers(len(choices))]


def register(seed: int) -> list[Risk]:
    random = np.random.default_rng(seed)
    risks = []
    for _ in range(random.integers(6, 25)):
        level = round(float(random.uniform(0.05, 0.95)), 2)
        occurrences = [
            {"probability": level},
            {"frequency": 2 * level},
            {"frequency": level, "shape": 2.0},
        ]
        risks.append(Risk(*cost(random), **occurrences[random.integers(3)]))
    return risks


def convolved(risks: list[Risk]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The amounts of a grid around zero, and the probability of each as the total."""
    amounts = (np.arange(GRID) - GRID // 2) * STEP
    edges = np.append(amounts - STEP / 2, np.inf)
    transform = 1
    for risk in risks:
        masses = fft.ifftshift(np.diff(risk.cost.cdf(edges)))
        transform = transform * risk.count_transform(fft.rfft(masses))
    return amounts, fft.fftshift(fft.irfft(transform, GRID))


def deviations(steprdf: Any, folder: Path, seed: int) -> list[float]:
    """How far each figure is from the convolution's, in units of its stated error."""
    risks = register(seed)
    with open(folder / "r.csv", "w", newline="") as out:
        header = ["ID", "Risk", "Probability", "Frequency per year", "Cost (EUR)"]
        csv.writer(out).writerows([header, *(it.row(n) for n, it in enumerate(risks))])
    options = ["--format", "json", "--trials", 50_000, "--seed", seed]
    found = json.loads(steprdf("simulate", "r.csv", *options).stdout)
    assert found["left_out"] == []
    spared = math.prod(float(risk.count_transform(0)) for risk in risks)
    assert found["hit_probability"] == pytest.approx(1 - spared, abs=1e-6)

    amounts, masses = convolved(risks)
    cumulative = np.cumsum(masses)
    exact = {name: amounts[np.searchsorted(cumulative, it)] for name, it in LEVELS.items()}
    exact["mean"] = amounts @ masses
    total = found["cost"]
    assert total["expected"] == pytest.approx(exact["mean"], rel=1e-3)
    return [abs(total[name] - it) / (total["error"][name] + STEP) for name, it in exact.items()]


def test_the_figures_are_within_their_stated_errors(steprdf: Any, tmp_path: Path) -> None:
    found = np.array([deviations(steprdf, tmp_path, seed) for seed in range(30)])
    print(f"{(found <= 1).sum()} of {found.size} within the error; the worst at {found.max():.2f}")
    # The errors are 95% intervals, so a few figures must lie outside, and none far outside.
    assert (found <= 1).mean() >= 0.9
    assert found.max() < 2
    # An error that is stated too wide would pass the checks above.
    assert np.median(found) > 0.2
