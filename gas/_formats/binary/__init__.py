"""Formats whose variables are all binary: clauses, pseudo-Boolean rows and QUBO matrices."""
