"""The engine's errors, as users of qiskit-optimization catch them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qiskit_optimization import QiskitOptimizationError

from _gas_base import errors
from gas import _errors


class _Caught(QiskitOptimizationError):
    def __str__(self) -> str:
        return self.message  # Qiskit's is in quotes, and the engine's is not.


class InputError(_Caught, errors.InputError):
    pass


class LimitError(InputError, errors.LimitError):
    pass


class ListingUnfinished(LimitError, _errors.ListingUnfinished):
    pass


class BackendError(_Caught, _errors.BackendError):
    pass


_TWINS = {
    _errors.ListingUnfinished: ListingUnfinished,
    errors.LimitError: LimitError,
    errors.InputError: InputError,
    _errors.BackendError: BackendError,
}


@contextmanager
def as_qiskit_errors() -> Iterator[None]:
    """Make each error a ``QiskitOptimizationError`` too. It keeps its kind, cause and result."""
    try:
        yield
    except (errors.InputError, _errors.BackendError) as error:
        twin = next(twin for kind, twin in _TWINS.items() if isinstance(error, kind))(str(error))
        vars(twin).update(vars(error))
        raise twin.with_traceback(error.__traceback__) from error.__cause__
