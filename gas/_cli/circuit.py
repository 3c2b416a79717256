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
from _gas_commands.console import at_least
from gas._cli import oracle_flags

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

_MAX_DRAWN_GATES = 5000


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--rotations", type=at_least(0), default=1, metavar="L", help="default: 1")
    add(
        "--part",
        default="all",
        metavar="P",
        help="all (default), preparation, oracle, phase-oracle or grover",
    )
    add("--gates", action="store_true", help="draw every gate, not a box for each stage")
    add("--out", type=Path, metavar="FILE", help="export as .qasm, .qasm2, .qpy or .txt")
    add("--qasm", type=int, choices=(2, 3), help="the OpenQASM version of a .qasm (default: 3)")
    oracle_flags.add_gap(parser)
    oracle_flags.add_flags(parser)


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

    circuit.name, buffer = files.SIGNATURE, io.BytesIO()
    qpy.dump(circuit, buffer)
    return buffer.getvalue()


def _drawing(circuit: QuantumCircuit, columns: int = -1) -> str:
    if len(circuit) > _MAX_DRAWN_GATES:
        raise LimitError(
            f"{len(circuit):,} gates is beyond the limit of {_MAX_DRAWN_GATES:,} for a drawing; "
            "leave out --gates, or export with --out"
        )
    return str(circuit.draw("text", fold=columns))


def _text(circuit: QuantumCircuit) -> bytes:
    return f"{_drawing(circuit)}\n{files.SIGNATURE}\n".encode()


EXPORTS = {".qasm": _qasm, ".qasm2": _qasm2, ".qpy": _qpy, ".txt": _text}


def run(problem: Callable[[], gas.Problem], options: argparse.Namespace) -> int:
    out: Path | None = options.out
    ending = out.suffix.lower() if out else ""
    if options.qasm == 2 and ending in (".qasm", ".qasm2"):
        ending = ".qasm2"
    elif options.qasm and ending != ".qasm":
        raise InputError(f"--qasm {options.qasm} needs --out with a name that ends in .qasm")
    if out:
        export = lookup("file ending", ending, EXPORTS)
        files.check_replaceable(out)
    drawn = out is None or export is _text
    chosen = oracle_flags.chosen(options, "rotations", "part", "gap")
    with stdout_to_stderr():
        built = gas.circuit(problem(), boxed=drawn and not options.gates, **chosen)
    if out is None:
        print(_drawing(built, shutil.get_terminal_size().columns))
    else:
        files.replace_with(out, export(built))
        print(f"wrote {out}: {built.num_qubits} qubits, {len(built):,} gates")
    return 0
