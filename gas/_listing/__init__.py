"""Lists of a problem's best candidates, from which a search of any size is simulated exactly.

A classical solver finds the candidates. Solvers work in their own precision, so each candidate that
they return is evaluated again in exact integers before it is listed.

- `shortlist`: what a lister is asked for, and what it returns.
- `own_lister`, `solver_lister`: the two listers. One calls the Problem's own function, and the
  other plans which subproblems to put to the general solvers.
- `optimum`: the optimum alone, by the general solvers.
- `prover`: puts one subproblem to the solvers, checks their claims, and keeps what is proven.
- `solvers`, `penalties`, `candidates`: the parts that these are made of.

A *level* is a threshold in the register's integer cost units. A list is *complete* below a level if
it holds every feasible candidate that costs less.
"""
