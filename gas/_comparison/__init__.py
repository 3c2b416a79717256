"""GAS beside exhaustive search and the best classical method.

`entry_point` checks the `options`, and has `one_problem` run the three methods: `quantum`,
`exhaustive` and `classical`. Over several sizes, `growth` fits their times. The numbers are
`records`, which `tables`, `figures` and `report` show, and `comparison` is what the user gets.
"""
