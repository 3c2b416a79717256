"""A codebook with what is known about it, and its file."""

from __future__ import annotations

import json
import math
import os
import warnings
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from _gas_base.errors import InputError
from _gas_base.files import replace_with
from _gas_base.validation import checked_float
from afdm._arguments import Complex, Ints
from afdm._codebooks.distances import confusable_pair
from afdm._codebooks.permutations import distinct_permutations
from afdm._waveform.constellation import modulation_named
from afdm._waveform.daft import DEFAULT_C2, chirp

_FORMAT = "gas-toolkit/codebook"
_VERSION = 1
# The largest file that is read. Arbitrary.
_MAX_BYTES = 64 << 20
# Only the first so many codewords are checked for shared frames, pair by pair. Arbitrary.
_MAX_CHECKED = 2048
# The codewords that are printed. Arbitrary.
_MAX_SHOWN = 16


def warn_if_confusable(codebook: Ints, modulation: str, second_chirp: Complex, where: str) -> None:
    """Warn if two codewords share a frame. ``where`` describes the second chirp."""
    pair = confusable_pair(codebook[:_MAX_CHECKED], modulation, second_chirp)
    if pair is not None:
        warnings.warn(
            f"codewords {pair[0]} and {pair[1]} cannot be told apart with {modulation} {where}: "
            "some of their frames are identical. Choose another c2 or codebook",
            stacklevel=4,
        )


@dataclass(frozen=True)
class Codebook:
    """Distinct permutations, with how they were designed. It warns if two cannot be told apart.

    Attributes:
        permutations: The codewords.
        c2: The second chirp rate that they were chosen for. A `Link` adopts it.
        modulation: The modulation that they were chosen for. A `Link` adopts it too.
        metric: The distance that was maximised.
        min_distance: The least such distance between two of them.
        quality: "optimal", "optimal in pool" or "heuristic".
    """

    permutations: tuple[tuple[int, ...], ...]
    c2: float = DEFAULT_C2
    modulation: str | None = None
    metric: str | None = None
    min_distance: float | None = None
    quality: str | None = None

    def __post_init__(self) -> None:
        array = distinct_permutations(self.permutations)
        object.__setattr__(self, "permutations", tuple(map(tuple, array.tolist())))
        object.__setattr__(self, "c2", checked_float(self.c2, "c2"))
        for name in ("modulation", "metric", "quality"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, got {getattr(self, name)!r}")
        if self.min_distance not in (None, math.inf):
            checked_float(self.min_distance, "min_distance")
        if self.modulation is not None:
            modulation = modulation_named(self.modulation).name
            second_chirp = chirp(self.c2, array.shape[1])
            warn_if_confusable(array, modulation, second_chirp, f"at c2 = {self.c2:g}")

    def __len__(self) -> int:
        return len(self.permutations)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return iter(self.permutations)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.permutations, dtype)

    def __str__(self) -> str:
        head = f"{len(self)} codewords"
        if self.quality and self.min_distance is not None:
            head += f", {self.quality}: least {self.metric} distance {self.min_distance:.6g}"
        lines = [head]
        for row in self.permutations[:_MAX_SHOWN]:
            lines.append(" ".join(map(str, row)))
        if len(self) > _MAX_SHOWN:
            lines.append("...")
        return "\n".join(lines)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a JSON file, all at once. It replaces another codebook, but no other file."""
        target = Path(path)
        has_content = target.exists() and target.stat().st_size > 0
        if has_content and not _is_codebook(target):
            raise InputError(f"{path} exists and is not a codebook", advice="choose another name")
        replace_with(target, self._to_json().encode())

    def _to_json(self) -> str:
        """Return the file's text: the other fields on one line, then a line for each codeword."""
        content = {"format": _FORMAT, "version": _VERSION, **asdict(self)}
        del content["permutations"]
        if self.min_distance == math.inf:
            content["min_distance"] = "inf"  # JSON has no infinity.
        head = json.dumps(content).removesuffix("}")
        rows = ",\n".join(f"  {json.dumps(row)}" for row in self.permutations)
        return f'{head},\n "permutations": [\n{rows}\n ]}}\n'

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Codebook:
        """Read a saved codebook, or a bare JSON list of permutations."""
        try:
            with open(path, "rb") as file:
                data = file.read(_MAX_BYTES + 1)
            if len(data) > _MAX_BYTES:
                raise InputError(f"it is larger than the limit of {_MAX_BYTES >> 20} MiB")
            return cls._from_json(json.loads(data))
        except (OSError, ValueError, RecursionError, OverflowError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"{path}: cannot be read as a codebook: {cause}") from None

    @classmethod
    def _from_json(cls, content: Any) -> Codebook:
        if isinstance(content, list):
            content = {"format": _FORMAT, "version": _VERSION, "permutations": content}
        if not isinstance(content, dict) or content.pop("format", None) != _FORMAT:
            raise InputError("expected a list of permutations, or a file saved by this toolkit")
        version = content.pop("version", None)
        if version != _VERSION:
            raise InputError(f"its version is {version!r}, and this release reads {_VERSION}")
        unknown = content.keys() - {field.name for field in fields(cls)}
        if unknown:
            raise InputError(f"unknown keys {sorted(unknown)}")
        if "permutations" not in content:
            raise InputError("no permutations")
        if content.get("min_distance") == "inf":
            content["min_distance"] = math.inf
        return cls(**content)


def _is_codebook(path: Path) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            Codebook.load(path)
    except ValueError:
        return False
    return True
