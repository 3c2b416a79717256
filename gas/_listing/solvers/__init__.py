"""The general solvers, each in a child process, and the 0/1 programs that they are given."""
