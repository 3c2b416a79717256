"""The standards' channels, in the samples and subcarriers of one link."""

from __future__ import annotations

import math
import warnings
from dataclasses import KW_ONLY, dataclass

import numpy as np

from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import MAX_SUBCARRIERS, Floats, Seed
from afdm._channels.channel import Channel, complex_normal
from afdm._channels.standards import STANDARDS

_LIGHT_KMH = 299_792_458 * 3.6
_DEFAULT_DELAY_SPREAD = 100e-9
_LINE_OF_SIGHT_DOPPLER = 0.7


@dataclass(frozen=True)
class Profile:
    """A random channel with a standard's power delay profile, at unit mean power.

    Delays round to samples, of which there are N·spacing a second. Each path has a Rayleigh gain
    and the Doppler shift f_max·cos θ with θ uniform, which gives Jakes's autocorrelation. A line
    of sight has a fixed size, a uniform phase and the shift 0.7·f_max.

    Attributes:
        name: "epa", "eva", "etu", or "tdl-a" to "tdl-e".
        subcarriers: The link's N.
        speed: In km/h.
        carrier: The carrier frequency, in Hz.
        spacing: The subcarrier spacing, in Hz. A frame lasts 1/spacing, for every waveform.
        delay_spread: For TDL, in seconds; by default 100e-9. The others have fixed delays.

    >>> profile = Profile("eva", 1024, speed=500)
    >>> profile.max_delay, round(profile.max_doppler, 4)
    (39, 0.1235)
    """

    name: str
    subcarriers: int
    _: KW_ONLY
    speed: float = 0.0
    carrier: float = 4e9
    spacing: float = 15e3
    delay_spread: float | None = None

    def __post_init__(self) -> None:
        name = str(self.name).lower()
        if name not in STANDARDS:
            raise ValueError(f"unknown profile {self.name!r}; choose from {', '.join(STANDARDS)}")
        object.__setattr__(self, "name", name)
        checked_integer(self.subcarriers, "subcarriers", 1, MAX_SUBCARRIERS)
        if checked_float(self.speed, "speed", 0) >= _LIGHT_KMH:
            raise ValueError(f"a speed of {self.speed:g} km/h is not below that of light")
        for field, least in (("carrier", 1e3), ("spacing", 1)):
            checked_float(getattr(self, field), f"the {field}, in Hz,", least)
        if not STANDARDS[name].scalable and self.delay_spread is not None:
            raise ValueError(f"{name} has fixed delays; a delay spread is for tdl-a to tdl-e")
        if STANDARDS[name].scalable:
            spread = _DEFAULT_DELAY_SPREAD if self.delay_spread is None else self.delay_spread
            object.__setattr__(self, "delay_spread", checked_float(spread, "the delay spread", 0))
        self._check_frame()

    def _check_frame(self) -> None:
        longest = float(self._seconds.max())
        if longest * self.spacing >= 1 or self.max_delay >= self.subcarriers:
            spread = f" at a delay spread of {self.delay_spread:g} s" if self.delay_spread else ""
            raise ValueError(
                f"{self.name}'s last path{spread} comes after {longest:.3g} s, past the frame of "
                f"{1 / self.spacing:.3g} s; lower the delay spread or the spacing"
            )
        motion = (
            f"a speed of {self.speed:g} km/h at {self.carrier:g} Hz gives a Doppler shift of "
            f"{self.max_doppler:.3g} subcarriers"
        )
        if self.max_doppler > self.subcarriers / 2:
            raise ValueError(
                f"{motion}, more than half of the {self.subcarriers}, which no c1 can serve; raise "
                "the spacing"
            )
        needed = (2 * math.ceil(self.max_doppler) + 1) * (self.max_delay + 1)
        if needed > self.subcarriers:
            warnings.warn(
                f"{motion}. With delays to {self.max_delay} samples, no c1 keeps the paths apart: "
                f"that takes {needed} subcarriers, and there are {self.subcarriers}",
                stacklevel=4,
            )

    @property
    def _seconds(self) -> Floats:
        unit = 1e-9 if self.delay_spread is None else min(self.delay_spread, 1e100)
        return np.array(STANDARDS[self.name].delays.split(), float) * unit

    @property
    def _delays(self) -> Floats:
        return np.rint(self._seconds * self.spacing * self.subcarriers)

    @property
    def max_delay(self) -> int:
        """The longest delay, in samples."""
        return int(self._delays.max())

    @property
    def max_doppler(self) -> float:
        """f_max, in subcarrier spacings. Give it to the `Link`, which picks its c1 by it."""
        return self.speed / _LIGHT_KMH * self.carrier / self.spacing

    def draw(self, frames: int | None = None, *, seed: Seed = None) -> Channel:
        """Draw one channel, or one for each of ``frames``. Paths come in the standard's order."""
        rng, standard = np.random.default_rng(seed), STANDARDS[self.name]
        powers = 10 ** (np.array(standard.powers_db.split(), float) / 10)
        shape = 1 if frames is None else checked_integer(frames, "frames", 1), len(powers)
        gains = complex_normal(rng, shape, 1)
        shifts = np.cos(rng.uniform(-np.pi, np.pi, shape))
        if standard.line_of_sight:
            gains[:, 0], shifts[:, 0] = np.exp(1j * np.angle(gains[:, 0])), _LINE_OF_SIGHT_DOPPLER
        gains *= np.sqrt(powers / powers.sum())
        channel = Channel(gains, np.broadcast_to(self._delays, shape), self.max_doppler * shifts)
        return channel[0] if frames is None else channel
