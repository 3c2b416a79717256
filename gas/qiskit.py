"""A replacement for qiskit-optimization's ``GroverOptimizer``: change only the import."""

from gas._frontends.grover_optimizer import GroverOptimizer

__all__ = ["GroverOptimizer"]
