"""A model over named variables, and the sympy expressions that state one."""
