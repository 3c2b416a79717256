"""The gates that prepare a start, with one file for each kind of block."""

from gas._circuits.start.state import scratch_needed, start_gates, superposition

__all__ = ["scratch_needed", "start_gates", "superposition"]
