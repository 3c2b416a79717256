"""A classical heuristic for every objective and constraint. It finds, and proves nothing."""
