"""A replacement for qiskit-optimization's ``GroverOptimizer``: change only the import."""

from qiskit_optimization.algorithms import GroverOptimizationResult

from gas._frontends.grover_optimizer import GroverOptimizer

__all__ = ["GroverOptimizationResult", "GroverOptimizer"]
