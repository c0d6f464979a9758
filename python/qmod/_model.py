"""A model under construction, from functions and SymPy expressions."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from qmod import _gaps, _native
from qmod._arrays import as_traced
from qmod._bounds import Unknown, is_symbolic, leaves
from qmod._calling import Vector, parameter_names, warn_of_displaced
from qmod._containers import as_objects
from qmod._errors import warn
from qmod._expression import NO_INDEX, Condition, Expression, Traced, as_expression, doubt
from qmod._patches import patched_numpy
from qmod._record import Record

PLAIN_ARRAY = (
    "NumPy cannot apply `{}` to a plain array of unknowns, such as np.array([x, y]); "
    "build the array with np.stack or np.block"
)


def is_function(value: Any) -> bool:
    return callable(value) and not is_symbolic(value)


class Model:
    def __init__(self, unknowns: list[Unknown], integrality: Any, *, is_scalar: bool) -> None:
        if not unknowns:
            raise ValueError("there are no unknowns")
        self.builder = _native.Builder()
        self.record = Record()
        self.is_scalar = is_scalar
        self.names = [str(unknown.key) for unknown in unknowns]
        self.unknowns: list[Expression] = []
        self.integers: set[str] = set()
        self.symbols: dict[Any, Any] = {}
        self.results: list[Traced] = []
        for (key, *ends), is_listed in zip(unknowns, self._integers(integrality), strict=True):
            lo, hi = (as_expression(end).node for end in ends)
            is_integer = is_listed or (is_symbolic(key) and bool(key.is_integer))
            self.unknowns.append(Expression(self.builder.variable(str(key), lo, hi, is_integer)))
            if is_integer:
                self.integers.add(str(key))
            if is_symbolic(key):
                self._bind(key, self.unknowns[-1])
        self.domain = self.builder.copy()

    def job(self) -> _native.Job:
        """The finished model. What was in doubt about it is warned of now."""
        with self.record.kept():
            if self.record.has_met_pandas:
                doubt("pandas passes over NaN in sums and the like", *self.results)
            if self.integers:
                cause = "Python raises a negative number to the power of a whole unknown"
                doubt(cause, *self.results, kinds=("whole power",))
        _gaps.warn_of(self.record.doubts, self.domain)
        return _native.Job.of_builder(self.builder)

    def trace(self, function: Callable[..., Any], arguments: Sequence[Any]) -> list[Any]:
        """Calls the function once, and returns what its result holds."""
        with self.record.kept(), patched_numpy(function):
            try:
                result = function(*arguments)
            except IndexError as error:
                # NumPy hides the TypeError of an index behind these words.
                if str(error).startswith(("only integers", "arrays used as indices")):
                    raise TypeError(NO_INDEX) from error
                raise
            except TypeError as error:
                if found := re.search(r"ufunc '(\w+)' (input from dtype\('O|not supp)", str(error)):
                    raise TypeError(PLAIN_ARRAY.format(found[1])) from error
                raise
            if result is None:
                raise TypeError("the function returned None: has it a `return`?")
            values = leaves(result)
        self.results += [value for value in values if isinstance(value, Traced)]
        return values

    def _integers(self, integrality: Any) -> list[bool]:
        """SciPy's flag for each unknown, or else the integer unknowns themselves."""
        flags = leaves(False if integrality is None else integrality)
        if all(isinstance(flag, str) or is_symbolic(flag) for flag in flags):
            if strangers := set(map(str, flags)) - set(self.names):
                raise ValueError(f"integrality names {min(strangers)}, which is no unknown")
            return [name in map(str, flags) for name in self.names]
        if len(flags) not in (1, len(self.names)) or any(flag not in (0, 1) for flag in flags):
            raise ValueError("integrality takes True or False for each unknown, or a list of names")
        return [bool(flag) for flag in flags] * (len(self.names) // len(flags))

    def _bind(self, symbol: Any, unknown: Expression) -> None:
        from qmod._sympy import assumptions

        self.symbols[symbol] = unknown
        for condition in assumptions(symbol, unknown, is_integer=str(symbol) in self.integers):
            self.builder.constrain(condition.node)

    def evaluate(self, problem: Any, args: Sequence[Any] = ()) -> list[Any]:
        """The expressions and conditions that functions return, or that SymPy's stand for."""
        values = []
        for part in [problem] if is_function(problem) else leaves(problem):
            if is_function(part):
                values += self._call(part, args)
            elif isinstance(part, bool):
                raise TypeError(
                    f"an equation is just {part}: between SymPy expressions, `==` compares "
                    "their forms; write sympy.Eq(a, b)"
                )
            else:
                values.append(self.translate(part, {}) if is_symbolic(part) else part)
        return values

    def translate(self, expression: Any, data: Mapping[Any, Any]) -> Any:
        from qmod._sympy import translate

        # A symbol may also be given by its name.
        for symbol in sorted(expression.free_symbols - self.symbols.keys(), key=str):
            if str(symbol) in self.names and str(symbol) not in map(str, self.symbols):
                self._bind(symbol, self.unknowns[self.names.index(str(symbol))])
        with self.record.kept():
            self.results.append(translate(expression, {**self.symbols, **data}))
        return self.results[-1]

    def _call(self, function: Callable[..., Any], args: Sequence[Any]) -> list[Any]:
        names = parameter_names(function, len(args))
        if set(names) <= set(self.names) and (len(names) > 1 or names == self.names):
            named = [self.unknowns[self.names.index(name)] for name in names]
            return self.trace(function, [*named, *args])
        if len(names) > 1 or (self.is_scalar and len(self.unknowns) == 1):
            warn_of_displaced(names, self.names)
            return self.trace(function, [*self.unknowns, *args])
        vector = self._vector().view(Vector)
        values = self.trace(function, [vector, *args])
        if names and names[0] in self.names and not vector.is_indexed:
            warn(
                f"a function's one parameter gets the array of all the unknowns, though {names[0]} "
                f"is the name of one; for that one, give it the parameters {', '.join(self.names)}"
            )
        return values

    def _vector(self) -> Any:
        """A new one each time, since a function may write into it."""
        return as_traced(as_objects(self.unknowns))

    def equate(self, values: list[Any]) -> None:
        """Each condition must hold, and each expression be zero."""
        for value in values:
            if isinstance(value, bool | np.bool_):
                raise TypeError(f"a condition is just {value}, whatever the unknowns are")
            condition = value if isinstance(value, Condition) else as_expression(value) == 0
            self.builder.constrain(condition.node)

    def constrain(self, constraints: Any) -> None:
        if isinstance(constraints, Mapping):
            kind = constraints.get("type")
            if kind not in ("eq", "ineq") or "fun" not in constraints:
                raise ValueError("a constraint's dict has 'type', 'eq' or 'ineq', and 'fun'")
            values = self.evaluate(constraints["fun"], constraints.get("args", ()))
            self._bound(values, 0, 0 if kind == "eq" else np.inf)
        elif hasattr(constraints, "lb") and hasattr(constraints, "A"):  # SciPy's LinearConstraint
            matrix = constraints.A.toarray() if hasattr(constraints.A, "toarray") else constraints.A
            self._bound(
                leaves(as_objects(np.asarray(matrix)) @ self._vector()),
                constraints.lb,
                constraints.ub,
            )
        elif hasattr(constraints, "lb"):  # SciPy's NonlinearConstraint
            self._bound(self.evaluate(constraints.fun), constraints.lb, constraints.ub)
        elif isinstance(constraints, Collection) and not isinstance(constraints, str):
            for constraint in constraints:
                self.constrain(constraint)
        else:
            values = self.evaluate(constraints)
            if not all(isinstance(value, Condition) for value in values):
                raise TypeError(
                    "a constraint is a comparison, as in `lambda x: x[0] + x[1] <= 1`, "
                    "or one of SciPy's forms, as in {'type': 'ineq', 'fun': f}"
                )
            self.equate(values)

    def _bound(self, values: list[Any], lows: Any, highs: Any) -> None:
        if any(isinstance(value, Condition) for value in values):
            raise TypeError(
                "in SciPy's forms of a constraint, 'fun' returns numbers, not conditions"
            )
        ends = (np.broadcast_to(end, len(values)) for end in (lows, highs))
        for value, lo, hi in zip(map(as_expression, values), *ends, strict=True):
            if lo == hi:
                self.equate([value == lo])
                continue
            self.equate([] if lo == -np.inf else [value >= lo])
            self.equate([] if hi == np.inf else [value <= hi])
