"""What each command does once its options are parsed."""

from __future__ import annotations

import argparse
import io
import shutil
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import gas
from _gas_commands import files, flags
from _gas_commands.console import progress_bar, to_json
from gas._errors import BackendError, InputError, LimitError, SearchInterrupted, lookup
from gas._plugins import loading

_JSON_START = '{"format": "gas-toolkit/'
_MAX_DRAWN_GATES = 5000
_ORACLE_OPTIONS = ("threshold", "precision", "value_qubits", "encoding", "construction")
_SEARCH_OPTIONS = ("backend", "schedule", "failure_probability", "max_queries")
NOT_EXHAUSTIVE = _SEARCH_OPTIONS + _ORACLE_OPTIONS


def _picked(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def search(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    if options.plot:
        files.check_figure(options.plot)
    if options.out:
        files.check_replaceable(options.out, _JSON_START)
    status = 0
    try:
        with progress_bar() as progress, redirect_stdout(sys.stderr):
            if options.exhaustive:
                result = gas.exhaustive(problem(), progress=progress)
            else:
                chosen = _picked(options, "seed", *NOT_EXHAUSTIVE)
                result = gas.solve(problem(), progress=progress, **chosen)
    except (BackendError, SearchInterrupted) as error:
        print(f"error: {str(error).rpartition(';')[0]}; this is the best so far", file=sys.stderr)
        result, status = error.result, 1 if isinstance(error, BackendError) else 130

    document = to_json(result, format="gas-toolkit/result", version=1)
    print(document if options.json else result)
    if options.out and hasattr(result.solution, "save"):
        result.solution.save(options.out)
    elif options.out:
        files.check_replaceable(options.out, f'{_JSON_START}result"')
        files.replace_with(options.out, f"{document}\n".encode())
    if options.plot:
        figure = files.new_figure()
        result.plot(figure.subplots())
        files.save_figure(figure, options.plot)
    return status


def estimate(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    with progress_bar():
        found = gas.estimate(problem(), **_picked(options, "failure_probability", *_ORACLE_OPTIONS))
    print(to_json(found, predicted=True) if options.json else found)
    return 0


def _qasm(circuit: Any) -> bytes:
    from qiskit import qasm3

    # Without constants, because the exporter would snap angles to nearby multiples of π.
    return f"{qasm3.dumps(circuit, disable_constants=True)}// {files.SIGNATURE}\n".encode()


def _qpy(circuit: Any) -> bytes:
    from qiskit import qpy

    circuit.name, buffer = files.SIGNATURE, io.BytesIO()
    qpy.dump(circuit, buffer)
    return buffer.getvalue()


def _drawing(circuit: Any, columns: int = -1) -> str:
    if len(circuit) > _MAX_DRAWN_GATES:
        raise LimitError(
            f"{len(circuit):,} gates is beyond the limit of {_MAX_DRAWN_GATES:,} for a drawing; "
            "leave out --gates, or export with --out"
        )
    return str(circuit.draw("text", fold=columns))


def _text(circuit: Any) -> bytes:
    return f"{_drawing(circuit)}\n{files.SIGNATURE}\n".encode()


EXPORTS = {".qasm": _qasm, ".qpy": _qpy, ".txt": _text}


def circuit(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    out: Path | None = options.out
    if out:
        export = lookup("file ending", out.suffix.lower(), EXPORTS)
        files.check_replaceable(out)
    drawn = out is None or export is _text
    chosen = _picked(options, "rotations", "part", *_ORACLE_OPTIONS)
    built = gas.circuit(problem(), boxed=drawn and not options.gates, **chosen)
    if out is None:
        print(_drawing(built, shutil.get_terminal_size().columns))
    else:
        files.replace_with(out, export(built))
        print(f"wrote {out}: {built.num_qubits} qubits, {len(built):,} gates")
    return 0


def list_plugins(options: argparse.Namespace) -> int:
    rows: list[dict[str, Any]] = []
    for name in loading.names():
        try:
            with redirect_stdout(sys.stderr):
                rows.append(
                    {"name": name, "summary": flags.summary(loading.load(name)), "error": None}
                )
        except InputError as error:
            rows.append({"name": name, "summary": None, "error": str(error)})
    if options.json:
        print(to_json(rows))
        return 0
    width = max((len(row["name"]) for row in rows), default=0) + 2
    for row in rows:
        print(row["name"].ljust(width) + (row["error"] or row["summary"]))
    return 0
