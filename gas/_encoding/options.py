"""How a problem is to be encoded. The choices travel through the engine as one value."""

from __future__ import annotations

from dataclasses import dataclass

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_integer, checked_real, lookup
from gas._model.starts.choice import check_space

MAX_VALUE_QUBITS = 62
_IS_UNROUNDED = {"integer": False, "fejer": True}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The like-named arguments of `gas.solve`. ``wide`` says that no register is paid for."""

    precision: float | None = None
    value_qubits: int | None = None
    encoding: str = "integer"
    construction: str = "auto"
    space: str | None = None
    bias: tuple[float, ...] | None = None
    wide: bool = False

    def __post_init__(self) -> None:
        lookup("encoding", self.encoding, _IS_UNROUNDED)
        check_space(self.space)
        if self.precision is not None and checked_real(self.precision, "precision") <= 0:
            raise InputError(f"precision must be positive, got {self.precision}")
        width = self.value_qubits
        if width is not None and checked_integer(width, "value_qubits", 1) > MAX_VALUE_QUBITS:
            raise LimitError(f"value_qubits={width} is beyond the limit of {MAX_VALUE_QUBITS}")
        if self.bias is not None and self.space == "feasible":
            raise InputError('a biased start treats each bit alone, so it cannot be "feasible"')

    @property
    def unrounded(self) -> bool:
        return _IS_UNROUNDED[self.encoding]
