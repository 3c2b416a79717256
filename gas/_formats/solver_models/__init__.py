"""The models that mixed-integer solvers read and write."""
