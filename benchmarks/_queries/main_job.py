"""What ``make run`` measures: detection with each constellation, and the N = 4 codebook."""

from __future__ import annotations

from benchmarks._queries.cases import Case, cases_of

# Arbitrary: small frames that are enumerated, and for most a few large ones that are listed.
_DETECTION_SIZES = {
    "bpsk": (4, 8, 12, 16, 20, 40, 63),
    "qpsk": (2, 4, 6, 8, 10, 16, 24, 32),
    "16qam": (2, 3, 4, 5, 8, 14),
    "64qam": (2, 3, 4),
}
_FORMULATIONS = ("bottleneck", "ranks", "penalty")

PANELS = {
    "Detecting a frame (BPSK to 64QAM, 10 dB)": {
        f"detection {modulation}": "" for modulation in _DETECTION_SIZES
    },
    "Designing a codebook (N = 4; K = 2, 4, 8)": {
        f"codebook {formulation}": formulation for formulation in _FORMULATIONS
    },
}
"""Each panel's title -> its problems' labels -> their lines' names. Equal names share a line."""


def main_cases(instances: int, seed: int) -> list[Case]:
    cases = []
    for modulation, sizes in _DETECTION_SIZES.items():
        cases += cases_of(
            "detection",
            sizes,
            instances=instances,
            seed=seed,
            arguments={"modulation": modulation},
            label=f"detection {modulation}",
        )
    for formulation in _FORMULATIONS:
        cases += cases_of(
            "codebook",
            sizes=None,
            instances=1,  # All 24 permutations are searched, so there is nothing random to draw.
            seed=seed,
            arguments={"formulation": formulation},
            label=f"codebook {formulation}",
        )
    return cases
