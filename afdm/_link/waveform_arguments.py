"""A link's arguments, checked and made into its waveform."""

from __future__ import annotations

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import Floats, numeric
from afdm._codebooks.codebook import Codebook, warn_if_confusable
from afdm._codebooks.distances import confusable_phases
from afdm._codebooks.groups import Groups, mapping_of
from afdm._codebooks.mappings import Table
from afdm._codebooks.permutations import distinct_permutations
from afdm._waveform.alphabet import Alphabet
from afdm._waveform.baselines import BASELINES, Chirps, otfs
from afdm._waveform.constellation import modulation_named
from afdm._waveform.daft import DEFAULT_C2, chirp_phases
from afdm._waveform.transform import Transform
from afdm._waveform.waveform import Waveform

AnyCodebook = Codebook | Groups | ArrayLike | None

_MAX_CODEBOOK_ENTRIES = 1 << 22


def alphabet(
    size: int, modulation: str | None, codebook: AnyCodebook, bits: int | None
) -> Alphabet:
    if bits is not None:
        if modulation is not None or codebook is not None:
            raise ValueError("bits_per_frame loads a plain link: leave out modulation and codebook")
        return Alphabet.loaded(bits, size)
    if not isinstance(codebook, Codebook) or not codebook.modulation:
        return Alphabet.uniform(modulation_named(modulation or "qpsk"), size)
    scheme = modulation_named(modulation or codebook.modulation)
    if codebook.metric == "symbol" and modulation_named(codebook.modulation) != scheme:
        warnings.warn(f"the codebook was designed for {codebook.modulation}", stacklevel=3)
    return Alphabet.uniform(scheme, size)


def baseline(name: str, size: int, delay_bins: int | None, **for_afdm: object) -> Chirps:
    if not isinstance(name, str) or name not in BASELINES:
        raise ValueError(f"unknown waveform {name!r}; choose from afdm, {', '.join(BASELINES)}")
    if given := [key for key, value in for_afdm.items() if value is not None]:
        raise ValueError(f"{name} takes no {' or '.join(given)}; that is for afdm")
    return otfs(size, delay_bins) if name == "otfs" else BASELINES[name](size)


def affine(
    points: Alphabet,
    codebook: AnyCodebook,
    c1: float,
    c2: float | None,
    phases: str | ArrayLike | None,
) -> Chirps:
    size = len(points.turns)
    if phases is not None and c2 is not None:
        raise ValueError("give the second chirp as c2 or as phases, not both")
    if phases is None and c2 is None and isinstance(codebook, Groups):
        phases = "even"
    if phases is not None:
        return Chirps(Transform.affine(size, c1), _phases(phases, points, codebook), c1, None)
    stored = codebook.c2 if isinstance(codebook, Codebook) else DEFAULT_C2
    c2 = stored if c2 is None else checked_float(c2, "c2")
    return Chirps(Transform.affine(size, c1), chirp_phases(c2, size), c1, c2)


def _phases(phases: str | ArrayLike, points: Alphabet, codebook: AnyCodebook) -> Floats:
    size = len(points.turns)
    if isinstance(phases, str):
        if phases != "even":
            raise ValueError(f"phases must be 'even' or angles in radians, got {phases!r}")
        distinct = (codebook.distinct if isinstance(codebook, Groups) else None) or size
        symmetry = math.pi if points.bits == size else math.pi / 2
        return np.resize(np.linspace(0, symmetry, distinct, endpoint=False), size)
    angles = numeric(phases, "phases", float)
    if angles.ndim != 1 or not angles.size or size % angles.size:
        raise ValueError(
            f"phases must be {size} angles, or a divisor of that many to repeat; got shape "
            f"{angles.shape}"
        )
    return np.resize(angles, size)


def waveform(chirps: Chirps, points: Alphabet, codebook: AnyCodebook) -> Waveform:
    """Join the parts, with a warning if two codewords cannot be told apart."""
    size, second = len(chirps.phases), np.exp(-1j * chirps.phases)
    where = "with these phases" if chirps.c2 is None else f"at c2 = {chirps.c2:g}"
    if isinstance(codebook, Groups):
        if size % codebook.size:
            raise ValueError(f"a group of {codebook.size} does not divide the {size} subcarriers")
        different = second.reshape(-1, codebook.size)[:, : codebook.distinct]
        if found := confusable_phases(different, points.name):
            first, other = (found[0] * codebook.size + slot for slot in found[1:])
            warnings.warn(
                f"the phases of subcarriers {first} and {other} cannot be told apart with "
                f"{points.name} {where}, so bits are lost even without noise; use even phases",
                stacklevel=3,
            )
        return Waveform(chirps.transform, points, second, mapping_of(codebook), grouped=True)
    rows = distinct_permutations([range(size)] if codebook is None else codebook, size)
    checked_integer(rows.size, "codewords times subcarriers", 1, _MAX_CODEBOOK_ENTRIES)
    if len(rows) & (len(rows) - 1):
        raise ValueError(f"the codebook has {len(rows)} codewords; bits need a power of two")
    if len(rows) > 1:
        warn_if_confusable(rows, points.name, second, where)
    return Waveform(chirps.transform, points, second, Table(rows.copy()), grouped=False)
