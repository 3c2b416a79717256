"""lp_solve's own LP dialect, whose statements end with semicolons.

Rows and sets are held back until the file ends, since a later statement can change them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from gas._formats.solver_models.builder import MIRRORED, Bound, ModelBuilder, Row, SetMember
from gas._formats.solver_models.lp_solve.tokens import SENSE, tokens_of, words_for_infinity
from gas._formats.text.lines import Line
from gas._formats.text.tokens import SIGNS, Token, Tokens
from gas._model.modelling.model import Model
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into

_DECLARATIONS = ("int", "integer", "bin", "binary", "sec", "sin", "free")
# The width of the sets under each heading. Under a bare sos, each set states its own.
_SET_WIDTHS = {"sos": None, "sos1": 1, "sos2": 2}
# lp_solve's own value for infinity.
_LP_SOLVE_INFINITY = 1e30
# The most that a variable is taken to reach. Derived: past this, lp_solve's floats skip integers.
_LARGEST_INTEGER = 2**53

Bounds = dict[str, Bound]
"""The upper bound under "<=", and the lower under ">=", where they are stated."""


class _RangedRow(NamedTuple):
    terms: Terms
    bounds: Bounds


@dataclass
class _Sum:
    """One side of a comparison, or the objective.

    Attributes:
        mentions: How often a variable is written. ``x + 0 y`` has one term, but two mentions.
        has_huge_number: Whether it holds one, such as 1e20, that other solvers write for infinity.
    """

    terms: Terms = field(default_factory=dict)
    constant: Bound = 0
    mentions: int = 0
    has_huge_number: bool = False


def parse(lines: list[Line]) -> Model:
    tokens = tokens_of(lines)
    reader = _Reader(tokens)
    reader.read_objective()
    set_heading = None  # After one, every statement is a set or a declaration.
    while tokens:
        keyword = _possible_keyword(tokens)
        if keyword in _SET_WIDTHS:
            set_heading = keyword
            tokens.take()
        if keyword in _DECLARATIONS:
            reader.read_declaration()
        elif set_heading:
            reader.read_set(_SET_WIDTHS[set_heading])
        else:
            reader.read_constraint()
    return reader.model()


def _possible_keyword(tokens: Tokens) -> str | None:
    """Return the next word, unless what follows shows it to be a variable or a label."""
    following = tokens.peek(1)
    if following.kind == "name" or following.text == ";":
        return tokens.peek().text.lower()
    return None


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._infinity_words = words_for_infinity(tokens)
        self._builder = ModelBuilder()
        self._rows: list[_RangedRow] = []
        self._labelled_rows: dict[str, _RangedRow] = {}
        self._unlabelled_rows: dict[str, _RangedRow] = {}  # By lp_solve's names: R1, R2, ...
        self._stated_bounds: dict[int, Bounds] = {}
        self._columns: set[int] = set()  # The variables that occur in a sum.
        self._free: set[int] = set()
        self._sets: list[tuple[int, list[SetMember]]] = []

    def model(self) -> Model:
        for terms, bounds in self._rows:
            if bounds.get("<=") == bounds.get(">="):
                self._builder.add_row(Row(terms, "==", bounds["<="]))
                continue
            for operator, bound in bounds.items():
                self._builder.add_row(Row(terms, operator, bound))
        for width, members in self._sets:
            # lp_solve drops a member that is no column, and its neighbours become adjacent.
            kept = [member for member in members if member.variable in self._columns]
            self._builder.add_ordered_set(width, kept)
        return self._builder.model()

    def read_objective(self) -> None:
        line = self._tokens.peek().line
        sense = SENSE.fullmatch(self._label())
        objective = self._sum()
        self._close_statement()
        if isinstance(objective.constant, float):
            raise line.error("the objective's constant must be finite")
        if objective.terms and not sense:  # Builds of lp_solve differ in their default.
            raise line.error(
                "this is lp_solve's dialect", advice="start its objective with min: or max:"
            )
        self._builder.objective = add_into(objective.terms, {(): objective.constant})
        self._builder.maximize = sense is not None and sense[1].lower() == "max"

    def read_constraint(self) -> None:
        """Read a row, or a bound on a variable: one mention of it, with no label."""
        line = self._tokens.peek().line
        label = self._label()
        if label and self._tokens.peek().kind == "comparison":
            self._read_further_row_bound(line, label)
            return
        row, mentions = self._comparison(line)
        if not label and mentions == 1 and row.terms:
            self._bound_variable(line, row)
            return
        self._rows.append(row)
        if label:
            self._labelled_rows.setdefault(label, row)  # A repeated label means its first row.
        else:
            self._unlabelled_rows[f"R{len(self._rows)}"] = row

    def _comparison(self, line: Line) -> tuple[_RangedRow, int]:
        """Read ``3 x >= 2 y + 1`` or ``1 <= x + y <= 4``, and gather its variables on one side.

        Returns the row, and how often it mentions a variable.
        """
        left = self._sum()
        operator, right = self._operator_and_sum()
        if self._tokens.peek().kind == "comparison":
            last_operator, last = self._operator_and_sum()
            if left.mentions or last.mentions:
                raise line.error("in a range, only the middle may hold variables")
            variable_side = right
            other_sides = [(MIRRORED[operator], left), (last_operator, last)]
        elif left.mentions:
            add_into(left.terms, right.terms, -1)
            variable_side = left
            other_sides = [(operator, right)]
        else:
            variable_side = right
            other_sides = [(MIRRORED[operator], left)]
        self._close_statement()

        row = _RangedRow(variable_side.terms, bounds={})
        for operator, other_side in other_sides:
            bound = other_side.constant - variable_side.constant
            if variable_side.has_huge_number or other_side.has_huge_number:
                bound = _infinite_if_out_of_reach(row.terms, operator, bound)
            _tighten(line, row.bounds, operator, bound)
        return row, left.mentions + right.mentions

    def _read_further_row_bound(self, line: Line, label: str) -> None:
        """Read the ``>= 2`` of ``label: >= 2``, which makes an earlier row a range."""
        row = self._labelled_rows.get(label, self._unlabelled_rows.get(label))
        if row is None:
            raise line.error(f"no row above is named {label}")
        operator, side = self._operator_and_sum()
        self._close_statement()
        if side.mentions:
            raise line.error(f"only a number may follow {label}: {operator}")
        bound = side.constant
        if side.has_huge_number:
            bound = _infinite_if_out_of_reach(row.terms, operator, bound)
        _tighten(line, row.bounds, operator, bound)
        stated_sides = ("<=", ">=") if operator == "==" else (operator,)
        if any(row.bounds[stated] != bound for stated in stated_sides):
            # It is unclear whether the looser bound is meant to replace the other.
            raise line.error(f"the row {label} has a tighter limit already", advice="keep one")

    def _bound_variable(self, line: Line, row: _RangedRow) -> None:
        """The first bound on a side replaces the default. A later one can only tighten it."""
        [(monomial, slope)] = row.terms.items()
        [index] = monomial
        stated = self._stated_bounds.setdefault(index, {})
        for operator, bound in row.bounds.items():
            side = operator if slope > 0 else MIRRORED[operator]
            _tighten(line, stated, side, _divided(bound, slope))
            self._builder.set_bound(line, index, side, stated[side])

    def read_declaration(self) -> None:
        """Read ``int x, y;`` and its like."""
        keyword = self._tokens.take().text.lower()
        while not self._tokens.skip(";"):
            line = self._tokens.peek().line
            index = self._variable()
            self._tokens.skip(",")
            self._declare(line, index, keyword)

    def _declare(self, line: Line, index: int, keyword: str) -> None:
        """``bin`` and ``free`` replace both bounds."""
        builder = self._builder
        if keyword == "free":
            self._free.add(index)
            builder.set_bound(line, index, ">=", -math.inf)
            builder.set_bound(line, index, "<=", math.inf)
        if keyword in ("bin", "binary"):
            self._check_may_be_binary(line, index)
            builder.set_bound(line, index, ">=", 0)
            builder.set_bound(line, index, "<=", 1)
        if keyword in ("sec", "sin"):
            builder.semicontinuous.add(index)
        if keyword in ("int", "integer", "bin", "binary", "sin"):
            builder.make_integer(index)

    def _check_may_be_binary(self, line: Line, index: int) -> None:
        variable = self._builder.variables[index]
        if index in self._free or (variable.kind == "integer" and not variable.is_binary):
            raise line.error(
                f"{variable.name} is already int or free, so lp_solve would not keep it to 0 and 1",
                advice="keep one of its declarations",
            )

    def read_set(self, width: int | None) -> None:
        """Read ``name: x:1, y:2 <= 2:1;``. Under a bare ``sos``, the ``<= 2`` gives the width."""
        tokens = self._tokens
        line = tokens.peek().line
        if tokens.peek(2).kind == "name":  # After a member's colon comes a number.
            self._label()
        members = self._set_members()
        if tokens.skip("<=", "<"):
            count = line.integer(tokens.expect("number", "a count").text, "the set's type", 1)
            if width is not None and count != width:
                raise line.error("a count on an ordered set is not supported")
            width = count
            if tokens.skip(":"):
                tokens.signed_number_or_infinity()  # A branching priority.
        if width is None:
            raise tokens.unexpected("<= and the set's type")
        self._close_statement()
        self._sets.append((width, members))

    def _set_members(self) -> list[SetMember]:
        """A member without a weight has that of its place, from 1."""
        tokens = self._tokens
        members: list[SetMember] = []
        while tokens.peek().kind == "name":
            variable = self._variable()
            weight: Exact = len(members) + 1
            if tokens.skip(":"):
                weight = tokens.signed_number("a weight")
            members.append(SetMember(variable, weight))
            tokens.skip(",")
        return members

    def _operator_and_sum(self) -> tuple[str, _Sum]:
        operator = self._tokens.non_strict_comparison()
        if self._tokens.peek().text == ";":
            raise self._tokens.unexpected("a number or a variable")
        return operator, self._sum()

    def _sum(self) -> _Sum:
        """Read one side of a comparison, or the objective. A + may be left out."""
        tokens = self._tokens
        if tokens.peek().kind == "infinity" and not _starts_a_term(tokens.peek(1)):
            return _Sum(constant=float(tokens.take().text))
        total = _Sum()
        while _starts_a_term(tokens.peek()):
            sign = tokens.sign()
            token = tokens.peek()
            if token.kind == "infinity":
                raise token.line.error(
                    f"{token.text} is infinity, which must stand alone on its side",
                    advice="if it is a variable, put a space after the sign",
                )
            if token.text in self._infinity_words:
                tokens.take()
                return _Sum(constant=math.inf)
            self._add_term(total, sign)
        return total

    def _add_term(self, total: _Sum, sign: int) -> None:
        """Read ``x``, ``3 x``, ``3 * x`` or ``3``."""
        tokens = self._tokens
        coefficient: Exact = sign
        if tokens.peek().kind != "name":
            number = tokens.expect("number", "a number or a variable")
            if not tokens.skip("*") and tokens.peek().kind != "name":
                _add_constant(total, sign, number)
                return
            coefficient *= number.value
        index = self._variable()
        self._columns.add(index)
        add_into(total.terms, {(index,): coefficient})
        total.mentions += 1

    def _variable(self) -> int:
        return self._builder.variable(self._tokens.expect("name", "a variable").text)

    def _label(self) -> str:
        """Read ``name:`` and return the name, or "" if there is none."""
        if self._tokens.peek(1).text != ":":
            return ""
        label = self._tokens.take().text
        self._tokens.take()
        return label

    def _close_statement(self) -> None:
        if not self._tokens.skip(";"):
            raise self._tokens.unexpected(
                "a ; to close the statement, as this is lp_solve's dialect"
            )


def _starts_a_term(token: Token) -> bool:
    return token.kind in ("number", "name", "infinity") or token.text in SIGNS


def _add_constant(total: _Sum, sign: int, number: Token) -> None:
    total.constant += sign * number.line.real_or_infinity(number.text, _LP_SOLVE_INFINITY)
    to_other_solvers = number.line.real_or_infinity(number.text)
    if isinstance(to_other_solvers, float):
        total.has_huge_number = True


def _divided(bound: Bound, divisor: Exact) -> Bound:
    if isinstance(bound, float):
        return bound if divisor > 0 else -bound
    return tidy(Fraction(bound) / divisor)


def _infinite_if_out_of_reach(terms: Terms, operator: str, bound: Bound) -> Bound:
    """Take a huge bound for infinity, unless the coefficients are so large that it can be met."""
    largest_coefficient = max((max(value, -value) for value in terms.values()), default=0)
    reach = _LARGEST_INTEGER * largest_coefficient
    if operator == "<=" and bound > reach:
        return math.inf
    if operator == ">=" and bound < -reach:
        return -math.inf
    return bound


def _tighten(line: Line, bounds: Bounds, operator: str, bound: Bound) -> None:
    """Add a bound, and keep the tighter where that side has one."""
    if isinstance(bound, float) and math.isnan(bound):
        raise line.error("an infinity is taken from another")
    if operator in ("<=", "=="):
        bounds["<="] = min(bound, bounds.get("<=", bound))
    if operator in (">=", "=="):
        bounds[">="] = max(bound, bounds.get(">=", bound))
