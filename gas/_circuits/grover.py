"""From an encoding's construction to the parts of its Grover search."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from _gas_base.validation import lookup
from gas._circuits import parity, textbook
from gas._circuits.arithmetic.oracle import ArithmeticOracle
from gas._circuits.fourier import FourierOracle, cheapest_phases
from gas._circuits.parts import Parts
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding

CONSTRUCTIONS: dict[str, Callable[[Encoding], FourierOracle | ArithmeticOracle]] = {
    "auto": partial(FourierOracle, cheapest_phases, parity.inverse_fourier),
    "parity": partial(FourierOracle, parity.phases, parity.inverse_fourier),
    "phase": partial(FourierOracle, textbook.phases, textbook.inverse_fourier),
    "arithmetic": ArithmeticOracle,
}


class Compiler:
    """Builds the parts for each level, planning each polynomial's gates only once."""

    def __init__(self, encoding: Encoding) -> None:
        construction = encoding.options.construction
        oracle_for = lookup("construction", construction, CONSTRUCTIONS)
        self._oracle = oracle_for(encoding)

    def parts(self, level: Level) -> Parts:
        return self._oracle.parts(level)
