"""The runner that Monte Carlo sweeps share: batches, workers, and a log that resumes.

A sweep is a list of `task`s. The `runner` splits each into batches of trials, gives those that the
`log_file` lacks to `workers` or a `cluster`, and appends their counts as rows of a `layout`.
"""
