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
MPS = """* café
NAME          model
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
COLUMNS
    first     'MARKER'                 'INTORG'
    x         gain      3              cap       2
    n         gain      -0.5           cap       1
    last      'MARKER'                 'INTEND'
RHS
    rhs       gain      -7             cap       4
RANGES
    range     cap       1
BOUNDS
 UP bound     n         4
QUADOBJ
    x         n         -1
ENDATA
"""  # x = n = 1: 3 - 0.5 - 1 + 7
LP_SOLVE = """/* café */
max: 3x + 2 y - 0.5;
cap: 2 x + y <= 5;
-1 <= x - y <= 2;
y <= 2;
int x, y;
"""  # x = 2, y = 1: 6 + 2 - 0.5
WBO = "* café\nsoft: 9 ;\n[2] +1 x1 >= 1 ;\n[3] +1 x1 +1 x2 = 0 ;\n+1 x2 -1 x1 >= 0 ;\n"  # 0, 0: 2
QS = "# café\n# ObjectiveOffset 3\n2 3\n1 1 1\n1 2 -2\n2 2 0.5\n"  # Both: 3 + 1 - 4 + 0.5
COO = "# café\n# vartype=SPIN\n0 0 1\n0 4 0.5\n4 4 -2\n"  # -1 and 1: -1 - 0.5 - 2
WCNF_PLUS = "c café\n2 1 0\n3 2 0\nh 1 2 <= 1\n"  # x2 alone.
PROBLEMS = {
    "model.mps": (MPS, 8.5),
    "dialect.lp": (LP_SOLVE, 7.5),
    "model.coo": (COO, -3.5),
    "counts.wcnf": (WCNF_PLUS, 2),
    "model.wbo": (WBO, 2),
    "model.qs": (QS, 0.5),
    "model.lp": (LP, 12.5),
    "model.opb": (OPB, -1),
    "model.cnf": (CNF, 1),
    "old.wcnf": (WCNF, 4),
    "new.wcnf": (WCNF_2022, 4),
    "model.qubo": (QUBO, -3.5),
    "model.txt": (EXPRESSION, 4.5),
}
TSPLIB = """NAME : café
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.1 0
3 0 4
EOF
"""
QAPLIB = "2\n\n0 1\n2 0\n\n0 3\n7 0\n"
GRAPHS = {
    "graph.gph": "c café\np edge 4 3\nn 2 5\ne 1 2\ne 2 3\ne 1 3\n",
    "graph.txt": "# café\n4 3\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n1 3 1\n3 1 1\n",
}
DISTANCES = {
    "plain.csv": "0,1.5,4\n1.5,0,2.25\n4,2.25,0\n",
    "labelled.csv": ",Zürich,Bern,Genf\nZürich,0,1.5,4\nBern,1.5,0,2.25\nGenf,4,2.25,0\n",
    "points.txt": "3 2\n0 1 1.5\n0 2 4\n1 2 2.25\n",
}
