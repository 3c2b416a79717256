"""The linear and integer programs that presolve solves on its way."""
