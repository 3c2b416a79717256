"""One small file of each problem format, with its optimum worked out in the comment beside it."""

LP = r"""\ café: every section
Maximize
 obj: 3 x + 2.5 y - n + [ 4 x * y - 2 n^2 ]/2 + 7 one
Subject To
 cap: x + y + [ x * n ] <= 3
 def: slack + 2 x + 2 y = 5
 low: n >= 1
Bounds
 n <= 4
 one = 1
Binary
 x y
General
 n slack
End
"""  # x = y = n = 1: 3 + 2.5 - 1 + 2 - 1 + 7
OPB = """* #variable= 3 #constraint= 2
* café
min: +2 x1 -3 x2 ~x3 +1 x3 ;
+1 x1 +1 x3 >= 1 ;
+1 ~x1 x2 +1 x2 = 1 ;
"""  # x1 = x2 = 1, x3 = 0: 2 - 3
CNF = "c café\np cnf 2 5\n1 2 0\n-1 2 0 1\n-2 0\n-1 -2 0\n-1 0\n%\n0\n"  # One must fail.
WCNF = "c café\np wcnf 2 4 100\n100 1 2 0\n3 -1 0\n5 -2 0\n1 2 0\n"  # x1 alone: 3 + 1
WCNF_2022 = "c café\nh 1 2 0\n3 -1 0\n5 -2 0\n1 2 0\n"
QUBO = "c café\np qubo 0 9 3 2\n0 0 1.5\n4 4 -2\n8 8 -1\n0 4 -3\n4 8 2.25\n"  # Nodes 0 and 4.
EXPRESSION = """# café
maximize 3*a*b - 2.5 c + (a + b - 1)^2
  + n s / 2
subject to
  a + b + n <= 3
  1 <= c + a
integer n in -1..2
spin s
"""  # a = b = n = s = 1: 3 + 1 + 0.5
PROBLEMS = {
    "model.lp": (LP, 12.5),
    "model.opb": (OPB, -1),
    "model.cnf": (CNF, 1),
    "old.wcnf": (WCNF, 4),
    "new.wcnf": (WCNF_2022, 4),
    "model.qubo": (QUBO, -3.5),
    "model.txt": (EXPRESSION, 4.5),
}
GRAPHS = {
    "graph.gph": "c café\np edge 4 3\ne 1 2\ne 2 3\ne 1 3\n",
    "graph.txt": "# café\n4 3\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n1 3 1\n3 1 1\n",
}
DISTANCES = {
    "plain.csv": "0,1.5,4\n1.5,0,2.25\n4,2.25,0\n",
    "labelled.csv": ",Zürich,Bern,Genf\nZürich,0,1.5,4\nBern,1.5,0,2.25\nGenf,4,2.25,0\n",
    "points.txt": "3 2\n0 1 1.5\n0 2 4\n1 2 2.25\n",
}
