"""Starts the CP-SAT process without pandas.

OR-Tools imports pandas for conveniences that are not used here, and that import takes longer than
most questions do.
"""

import sys
from functools import partial
from types import ModuleType

from gas._listing.solvers.child import serve


class Absent(ModuleType):
    """Gives an empty class for any name, which is all that OR-Tools' signatures ask for."""

    def __getattr__(self, name: str) -> type:
        if name.startswith("_"):
            raise AttributeError(name)
        return type(name, (), {})


if __name__ == "__main__":
    sys.modules["pandas"] = Absent("pandas")
    from gas._listing.solvers.cp_sat import answer

    serve(partial(answer, sys.argv[1]))
