"""A link's arguments, checked and made into its waveform."""

from __future__ import annotations

import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from _gas_base.errors import InputError
from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import Complex, Floats, numeric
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

# The limit on K·N for a listed codebook. Arbitrary: the table of its turns takes 64 MiB.
_MAX_CODEBOOK_ENTRIES = 1 << 22


def make_alphabet(
    size: int, modulation: str | None, codebook: AnyCodebook, bits_per_frame: int | None
) -> Alphabet:
    """Return the subcarriers' constellations: as given, or else the codebook's, or else QPSK."""
    if bits_per_frame is not None:
        if modulation is not None or codebook is not None:
            raise InputError("bits_per_frame loads a plain link: leave out modulation and codebook")
        return Alphabet.loaded(bits_per_frame, size)
    if not isinstance(codebook, Codebook) or not codebook.modulation:
        return Alphabet.uniform(modulation_named(modulation or "qpsk"), size)
    scheme = modulation_named(modulation or codebook.modulation)
    if codebook.metric == "symbol" and modulation_named(codebook.modulation) != scheme:
        warnings.warn(f"the codebook was designed for {codebook.modulation}", stacklevel=3)
    return Alphabet.uniform(scheme, size)


def baseline_chirps(name: str, size: int, delay_bins: int | None, **afdm_only: object) -> Chirps:
    """Return a baseline's chirps. None of the arguments that are for AFDM may have been given."""
    if not isinstance(name, str) or name not in BASELINES:
        raise InputError(
            f"unknown waveform {name!r}", advice=f"choose from afdm, {', '.join(BASELINES)}"
        )
    given = [argument for argument, value in afdm_only.items() if value is not None]
    if given:
        raise InputError(f"{name} takes no {' or '.join(given)}; that is for afdm")
    if name == "otfs":
        return otfs(size, delay_bins)
    return BASELINES[name](size)


def afdm_chirps(
    alphabet: Alphabet,
    codebook: AnyCodebook,
    c1: float,
    c2: float | None,
    phases: str | ArrayLike | None,
) -> Chirps:
    """Return AFDM's chirps. The second is from ``phases`` or c2, or else suits the codebook."""
    size = len(alphabet.turns)
    if phases is not None and c2 is not None:
        raise InputError("give the second chirp as c2 or as phases, not both")
    if phases is None and c2 is None and isinstance(codebook, Groups):
        phases = "even"
    transform = Transform.affine(size, c1)
    if isinstance(phases, str):
        if phases != "even":
            raise InputError(f"phases must be 'even' or angles in radians, got {phases!r}")
        return Chirps(transform, _even_phases(alphabet, codebook), c1, c2=None)
    if phases is not None:
        return Chirps(transform, _repeated_phases(phases, size), c1, c2=None)

    if c2 is not None:
        c2 = checked_float(c2, "c2")
    elif isinstance(codebook, Codebook):
        c2 = codebook.c2
    else:
        c2 = DEFAULT_C2
    return Chirps(transform, chirp_phases(c2, size), c1, c2)


def _even_phases(alphabet: Alphabet, codebook: AnyCodebook) -> Floats:
    """Spread the distinct phases over the least turn that maps the constellation onto itself."""
    size = len(alphabet.turns)
    distinct = size
    if isinstance(codebook, Groups) and codebook.distinct is not None:
        distinct = codebook.distinct
    is_bpsk = alphabet.bits == size
    least_turn = math.pi if is_bpsk else math.pi / 2
    return np.resize(np.linspace(0, least_turn, distinct, endpoint=False), size)


def _repeated_phases(phases: ArrayLike, size: int) -> Floats:
    angles = numeric(phases, "phases", float)
    if angles.ndim != 1 or not angles.size or size % angles.size:
        raise InputError(
            f"phases must be {size} angles, or a divisor of that many to repeat; got shape "
            f"{angles.shape}"
        )
    return np.resize(angles, size)


def make_waveform(chirps: Chirps, alphabet: Alphabet, codebook: AnyCodebook) -> Waveform:
    """Join the parts, with a warning if two codewords cannot be told apart."""
    size = len(chirps.phases)
    second_chirp = np.exp(-1j * chirps.phases)
    where = "with these phases" if chirps.c2 is None else f"at c2 = {chirps.c2:g}"
    if isinstance(codebook, Groups):
        if size % codebook.size:
            raise InputError(f"a group of {codebook.size} does not divide the {size} subcarriers")
        _warn_if_phases_confusable(codebook, alphabet.name, second_chirp, where)
        mapping = mapping_of(codebook)
        return Waveform(chirps.transform, alphabet, second_chirp, mapping, grouped=True)

    if codebook is None:
        codebook = [range(size)]
    rows = distinct_permutations(codebook, size)
    checked_integer(rows.size, "codewords times subcarriers", 1, _MAX_CODEBOOK_ENTRIES)
    if len(rows).bit_count() != 1:
        raise InputError(f"the codebook has {len(rows)} codewords; bits need a power of two")
    if len(rows) > 1:
        warn_if_confusable(rows, alphabet.name, second_chirp, where)
    return Waveform(chirps.transform, alphabet, second_chirp, Table(rows.copy()), grouped=False)


def _warn_if_phases_confusable(
    groups: Groups, modulation: str, second_chirp: Complex, where: str
) -> None:
    distinct_values = second_chirp.reshape(-1, groups.size)[:, : groups.distinct]
    found = confusable_phases(distinct_values, modulation)
    if found is None:
        return
    group, first, second = found
    offset = group * groups.size
    warnings.warn(
        f"the phases of subcarriers {offset + first} and {offset + second} cannot be told apart "
        f"with {modulation} {where}, so bits are lost even without noise; use even phases",
        stacklevel=4,
    )
