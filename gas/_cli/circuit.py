"""``gas circuit``."""

from __future__ import annotations

import argparse
import io
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import gas
from _gas_base import files
from _gas_base.errors import InputError, LimitError
from _gas_base.streams import stdout_to_stderr
from _gas_base.validation import lookup
from _gas_commands.options import add_options, values_of
from gas._cli.flag_groups import ORACLE, add_oracle_flags

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

# Arbitrary: nobody reads a longer drawing, and Qiskit is slow to make one.
_MAX_DRAWN_GATES = 5000
_NO_FOLDING = -1  # Qiskit's value for lines of any length.
_OPTIONS = ("rotations", "part", "gap")


def add_flags(parser: argparse.ArgumentParser) -> None:
    add_options(parser, *_OPTIONS)
    add = parser.add_argument
    add("--gates", action="store_true", help="draw every gate, not a box for each stage")
    add("--out", type=Path, metavar="FILE", help="export as .qasm, .qasm2, .qpy or .txt")
    add("--qasm", type=int, choices=(2, 3), help="the OpenQASM version of a .qasm (default: 3)")
    add_oracle_flags(parser)


def _signed(program: str) -> bytes:
    """Sign near the top, where it is looked for, but after the line that gives the version."""
    return program.replace("\n", f"\n// {files.SIGNATURE}\n", 1).encode()


def _qasm(circuit: QuantumCircuit) -> bytes:
    from qiskit import qasm3

    # Without constants, because the exporter would snap angles to nearby multiples of π.
    return _signed(qasm3.dumps(circuit, disable_constants=True))


def _qasm2(circuit: QuantumCircuit) -> bytes:
    from qiskit import qasm2

    return _signed(f"{qasm2.dumps(circuit)}\n")


def _qpy(circuit: QuantumCircuit) -> bytes:
    from qiskit import qpy

    circuit.name = files.SIGNATURE
    buffer = io.BytesIO()
    qpy.dump(circuit, buffer)
    return buffer.getvalue()


def _drawing(circuit: QuantumCircuit, columns: int = _NO_FOLDING) -> str:
    if len(circuit) > _MAX_DRAWN_GATES:
        raise LimitError(
            f"{len(circuit):,} gates is beyond the limit of {_MAX_DRAWN_GATES:,} for a drawing",
            advice="leave out --gates, or export with --out",
        )
    return str(circuit.draw("text", fold=columns))


def _text(circuit: QuantumCircuit) -> bytes:
    return f"{_drawing(circuit)}\n{files.SIGNATURE}\n".encode()


EXPORTS = {".qasm": _qasm, ".qasm2": _qasm2, ".qpy": _qpy, ".txt": _text}


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    ending = _export_ending(options.out, options.qasm)
    if options.out is None:
        circuit = _build(problem, options, is_drawn=True)
        print(_drawing(circuit, shutil.get_terminal_size().columns))
        return 0
    export = lookup("file ending", ending, EXPORTS)
    files.check_replaceable(options.out)
    circuit = _build(problem, options, is_drawn=export is _text)
    files.replace_with(options.out, export(circuit))
    print(f"wrote {options.out}: {circuit.num_qubits} qubits, {len(circuit):,} gates")
    return 0


def _export_ending(out: Path | None, qasm_version: int | None) -> str:
    """Return the ending whose export is meant. ``--qasm 2`` makes a .qasm count as a .qasm2."""
    ending = "" if out is None else out.suffix.lower()
    if qasm_version == 2 and ending in (".qasm", ".qasm2"):
        return ".qasm2"
    if qasm_version is not None and ending != ".qasm":
        raise InputError(f"--qasm {qasm_version} needs --out with a name that ends in .qasm")
    return ending


def _build(
    problem: Callable[[], gas.Problem], options: argparse.Namespace, is_drawn: bool
) -> QuantumCircuit:
    boxed = is_drawn and not options.gates
    with stdout_to_stderr():
        return gas.circuit(problem(), boxed=boxed, **values_of(options, *_OPTIONS, *ORACLE))
