"""What has been worked out about one Problem, so that its later searches need not repeat it."""

from __future__ import annotations

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")

# Arbitrary: enough to alternate between a few starts. A table of costs takes up to 25 MB, so a
# sweep over many biases must not keep them all.
_ENTRIES_OF_A_KIND = 4


class Cache:
    """Values by their kind, such as "encoding" or "cost table", and by the options that gave them.

    Each kind drops its own least recently used entries. So building circuits, which adds only
    encodings, never costs a search its list. No value may refer to the cache or to the Problem:
    without such a cycle, the memory is freed as soon as the Problem is.
    """

    def __init__(self) -> None:
        self._kinds: dict[str, OrderedDict[Hashable, Any]] = defaultdict(OrderedDict)
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type[Cache], tuple[()]]:
        """A pickled or deeply copied cache is empty."""
        return Cache, ()

    def get(self, kind: str, key: Hashable) -> Any:
        """Return the value that is kept, or None."""
        with self._lock:
            entries = self._kinds[kind]
            if key not in entries:
                return None
            entries.move_to_end(key)
            return entries[key]

    def put(self, kind: str, key: Hashable, value: object) -> None:
        with self._lock:
            entries = self._kinds[kind]
            entries[key] = value
            entries.move_to_end(key)
            if len(entries) > _ENTRIES_OF_A_KIND:
                entries.popitem(last=False)

    def get_or_build(self, kind: str, key: Hashable, build: Callable[[], Value]) -> Value:
        value = self.get(kind, key)
        if value is None:
            value = build()
            self.put(kind, key, value)
        return value
