"""A user's function, named as ``file.py:function``, in a form that workers and logs can hold."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from _gas_base.errors import InputError
from _gas_base.loading import describe, function_in_file


@dataclass(frozen=True)
class UserFunction:
    """Calls the function. It travels by name, so that each worker loads the file for itself.

    Attributes:
        role: What errors call it, such as "detector".
        path: Its file.
        function: Its name there.
        checksum: That of the file when the run began.
    """

    role: str
    path: Path
    function: str
    checksum: int

    @classmethod
    def named(cls, name: str, role: str) -> UserFunction:
        function_in_file(name, role)  # A file that is missing or broken fails here.
        file, _, function = name.rpartition(":")
        path = Path(file).resolve()
        return cls(role=role, path=path, function=function, checksum=zlib.crc32(path.read_bytes()))

    @property
    def name(self) -> str:
        return f"{self.path.name}:{self.function}"

    def __str__(self) -> str:
        """Identify the code too, so that an edited file does not resume its old counts."""
        return f"{self.name} x{self.checksum:08x}"

    def __call__(self, *arguments: object) -> Any:
        function = function_in_file(f"{self.path}:{self.function}", self.role)
        if zlib.crc32(self.path.read_bytes()) != self.checksum:
            raise InputError(f"{self.path} has changed since the run began", advice="run it again")
        try:
            return function(*arguments)
        except Exception as error:
            raise InputError(f"the {self.role} {self.name} failed: {describe(error)}") from error
