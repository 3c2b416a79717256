"""What ``make run`` measures: detection with each constellation, and the N = 4 codebook."""

from __future__ import annotations

from benchmarks._queries.cases import Case, cases_of

_DETECTION_SIZES = {
    "bpsk": (4, 8, 12, 16, 20, 40, 63),
    "qpsk": (2, 4, 6, 8, 10, 16, 24, 32),
    "16qam": (2, 3, 4, 5, 8, 14),
    "64qam": (2, 3, 4),
}
_FORMULATIONS = ("bottleneck", "ranks", "penalty")

HEADLINES = {
    "Detecting a frame (BPSK to 64QAM, 10 dB)": {
        f"detection {name}": "" for name in _DETECTION_SIZES
    },
    "Designing a codebook (N = 4; K = 2, 4, 8)": {
        f"codebook {name}": name for name in _FORMULATIONS
    },
}
"""Each panel's title, and its problems with their short names. Namesakes share a line."""


def main_cases(instances: int, seed: int) -> list[Case]:
    series = [
        *(("detection", sizes, "modulation", name) for name, sizes in _DETECTION_SIZES.items()),
        *(("codebook", None, "formulation", name) for name in _FORMULATIONS),
    ]
    return [
        case
        for plugin, sizes, parameter, name in series
        for case in cases_of(
            plugin,
            sizes,
            arguments={parameter: name},
            label=f"{plugin} {name}",
            # All 24 permutations are searched, so a codebook has nothing random to draw.
            instances=instances if plugin == "detection" else 1,
            seed=seed,
        )
    ]
