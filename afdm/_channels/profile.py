"""The standards' channels, in the samples and subcarriers of one link."""

from __future__ import annotations

import math
import warnings
from dataclasses import KW_ONLY, dataclass

import numpy as np

from _gas_base.errors import InputError
from _gas_base.validation import checked_float, checked_integer
from afdm._arguments import MAX_SUBCARRIERS, Floats, Seed
from afdm._channels.channel import Channel, complex_normal
from afdm._channels.standards import STANDARDS, Standard
from afdm._waveform.daft import subcarriers_for_full_diversity

# The speed of light in km/h, from the SI's value in m/s.
_LIGHT_KMH = 299_792_458 * 3.6
# In seconds. Arbitrary: 3GPP TR 38.901, section 7.7.3, leaves the choice to the scenario.
_DEFAULT_DELAY_SPREAD = 100e-9
# The line of sight's share of f_max, from 3GPP TR 38.901, section 7.7.2.
_LINE_OF_SIGHT_DOPPLER = 0.7
# In Hz. A lower carrier was probably meant in GHz or MHz. Arbitrary.
_MIN_CARRIER = 1e3
# In Hz. Arbitrary.
_MIN_SPACING = 1
# A longer delay spread, in seconds, is cut to this so that nothing overflows before it is refused.
# Arbitrary.
_MAX_DELAY_SPREAD = 1e100
_NANOSECOND = 1e-9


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
            raise InputError(
                f"unknown profile {self.name!r}", advice=f"choose from {', '.join(STANDARDS)}"
            )
        object.__setattr__(self, "name", name)
        checked_integer(self.subcarriers, "subcarriers", 1, MAX_SUBCARRIERS)
        speed = checked_float(self.speed, "speed", 0)
        if speed >= _LIGHT_KMH:
            raise InputError(f"a speed of {self.speed:g} km/h is not below that of light")
        checked_float(self.carrier, "the carrier, in Hz,", _MIN_CARRIER)
        checked_float(self.spacing, "the spacing, in Hz,", _MIN_SPACING)
        if self._standard.scalable:
            spread = _DEFAULT_DELAY_SPREAD if self.delay_spread is None else self.delay_spread
            object.__setattr__(self, "delay_spread", checked_float(spread, "the delay spread", 0))
        elif self.delay_spread is not None:
            raise InputError(f"{name} has fixed delays; a delay spread is for tdl-a to tdl-e")
        self._check_delays()
        self._check_doppler()

    def _check_delays(self) -> None:
        longest = float(self._delays_in_seconds.max())
        if longest * self.spacing >= 1 or self.max_delay >= self.subcarriers:
            spread = f" at a delay spread of {self.delay_spread:g} s" if self.delay_spread else ""
            raise InputError(
                f"{self.name}'s last path{spread} comes after {longest:.3g} s, past the frame of "
                f"{1 / self.spacing:.3g} s",
                advice="lower the delay spread or the spacing",
            )

    def _check_doppler(self) -> None:
        motion = (
            f"a speed of {self.speed:g} km/h at {self.carrier:g} Hz gives a Doppler shift of "
            f"{self.max_doppler:.3g} subcarriers"
        )
        if self.max_doppler > self.subcarriers / 2:
            raise InputError(
                f"{motion}, more than half of the {self.subcarriers}, which no c1 can serve",
                advice="raise the spacing",
            )
        needed = subcarriers_for_full_diversity(self.max_delay, math.ceil(self.max_doppler))
        if needed > self.subcarriers:
            warnings.warn(
                f"{motion}. With delays to {self.max_delay} samples, no c1 keeps the paths apart: "
                f"that takes {needed} subcarriers, and there are {self.subcarriers}",
                stacklevel=4,
            )

    @property
    def _standard(self) -> Standard:
        return STANDARDS[self.name]

    @property
    def _delays_in_seconds(self) -> Floats:
        if self.delay_spread is None:
            return self._standard.delay_values() * _NANOSECOND
        return self._standard.delay_values() * min(self.delay_spread, _MAX_DELAY_SPREAD)

    @property
    def _delays_in_samples(self) -> Floats:
        return np.rint(self._delays_in_seconds * self.spacing * self.subcarriers)

    @property
    def max_delay(self) -> int:
        """The longest delay, in samples."""
        return int(self._delays_in_samples.max())

    @property
    def max_doppler(self) -> float:
        """f_max, in subcarrier spacings. Give it to the `Link`, which picks its c1 by it."""
        return self.speed / _LIGHT_KMH * self.carrier / self.spacing

    def draw(self, frames: int | None = None, *, seed: Seed = None) -> Channel:
        """Draw one channel, or one for each of ``frames``. Paths come in the standard's order."""
        rng = np.random.default_rng(seed)
        count = 1 if frames is None else checked_integer(frames, "frames", 1)
        powers = self._standard.powers()
        shape = (count, len(powers))
        gains = complex_normal(rng, shape, 1)
        shifts = np.cos(rng.uniform(-np.pi, np.pi, shape))
        if self._standard.line_of_sight:
            gains[:, 0] = np.exp(1j * np.angle(gains[:, 0]))
            shifts[:, 0] = _LINE_OF_SIGHT_DOPPLER
        gains *= np.sqrt(powers / powers.sum())
        delays = np.broadcast_to(self._delays_in_samples, shape)
        channel = Channel(gains, delays, self.max_doppler * shifts)
        return channel[0] if frames is None else channel
