"""The engine's errors, as users of qiskit-optimization catch them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qiskit_optimization import QiskitOptimizationError

from _gas_base import errors
from gas import _errors


class _UnquotedQiskitError(QiskitOptimizationError):
    def __str__(self) -> str:
        return self.message  # Qiskit's is in quotes, and the engine's is not.


class InputError(_UnquotedQiskitError, errors.InputError):
    pass


class LimitError(InputError, errors.LimitError):
    pass


class ListingUnfinished(LimitError, _errors.ListingUnfinished):
    pass


class BackendError(_UnquotedQiskitError, _errors.BackendError):
    pass


# Each of the engine's errors, and the class that is also Qiskit's. Subclasses come first.
_QISKIT_CLASSES = {
    _errors.ListingUnfinished: ListingUnfinished,
    errors.LimitError: LimitError,
    errors.InputError: InputError,
    _errors.BackendError: BackendError,
}


@contextmanager
def as_qiskit_errors() -> Iterator[None]:
    """Make each error a ``QiskitOptimizationError`` too. It keeps its kind, fields and cause."""
    try:
        yield
    except (errors.InputError, _errors.BackendError) as error:
        kind = next(kind for kind in _QISKIT_CLASSES if isinstance(error, kind))
        # Qiskit's constructor takes only the message, so the fields are copied after it.
        converted = _QISKIT_CLASSES[kind](str(error))
        vars(converted).update(vars(error))
        raise converted.with_traceback(error.__traceback__) from error.__cause__
