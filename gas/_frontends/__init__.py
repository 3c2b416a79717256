"""The engine behind the solver interfaces of other libraries."""
