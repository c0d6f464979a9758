"""pandas' objects with unknowns in them. Only those who use pandas import this.

pandas itself keeps the labels and aligns by them. What it would compute from the values is traced.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
from numpy.lib.mixins import NDArrayOperatorsMixin

from qmod._arrays import apply_function, apply_ufunc, as_traced
from qmod._containers import as_objects, is_array
from qmod._expression import Traced
from qmod._record import record, refuse

# NumPy hands these to a Series' own methods, and so they keep its labels.
LABELLED_RESULTS = (np.cumsum, np.cumprod, np.transpose, np.squeeze)
# These take a Series for its values. The rest may move its labels, or align by them.
_UNLABELLED = """shape ndim size ravel atleast_1d copy zeros_like ones_like full_like concatenate
    stack hstack vstack column_stack append tile roll sum prod mean average var std min max amin
    amax ptp all any diff trapezoid trapz dot inner outer convolve polyval where sinc nan_to_num
    norm real result_type"""


def _by_pandas(function: Callable[..., Any], arguments: Any, options: dict[str, Any]) -> Any:
    """Data that have met no unknown yet."""

    def plain(value: Any) -> Any:
        if type(value) in (list, tuple):
            return type(value)(map(plain, value))
        return pandas.Series(value) if isinstance(value, TracedSeries) else value

    result = function(*plain(arguments), **{name: plain(one) for name, one in options.items()})
    return TracedSeries(result) if isinstance(result, pandas.Series) else result


def _values(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_values, value))
    if not isinstance(value, pandas.Series):
        return value
    return as_traced(as_objects(value)) if value.dtype == object else value.to_numpy()


def _reduction(function: Callable[..., Any], **defaults: Any) -> Callable[..., Any]:
    def method(self: pandas.Series, axis: Any = None, **options: Any) -> Any:
        if self.dtype != object:
            return getattr(pandas.Series, function.__name__)(self, **options)
        # pandas passes over missing values, such as those of labels that only one side had.
        present = self.dropna() if options.pop("skipna", True) else self
        return function(_values(present), **defaults | options)

    return method


class TracedSeries(NDArrayOperatorsMixin, pandas.Series):  # type: ignore[misc]
    @property
    def _constructor(self) -> type:
        return TracedSeries

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self, function: Callable[..., Any], types: object, arguments: Any, options: Any
    ) -> Any:
        if not _holds_unknowns([arguments, list(options.values())]):
            return _by_pandas(function, arguments, options)
        if function is np.clip and arguments[0] is self:
            return self.clip(*arguments[1:], **options)
        if function not in LABELLED_RESULTS and function.__name__ not in _UNLABELLED.split():
            refuse(f"np's `{function.__name__}` cannot be traced on a Series; use .to_numpy()")
        options = {name: _values(value) for name, value in options.items()}
        result = apply_function(function, _values(arguments), options)
        if function in LABELLED_RESULTS and np.shape(result) == self.shape:
            return TracedSeries(np.asarray(result), self.index)
        return result

    def clip(self, lower: Any = None, upper: Any = None) -> Any:
        if all(bound is not None and not is_array(bound) for bound in (lower, upper)):
            # pandas puts two numbers in order.
            lower, upper = np.minimum(lower, upper), np.maximum(lower, upper)
        _common_axes([self, lower, upper])
        return TracedSeries(np.asarray(np.clip(*_values((self, lower, upper)))), self.index)

    def to_numpy(self, *arguments: Any, **options: Any) -> Any:
        return as_traced(super().to_numpy(*arguments, **options))

    sum, prod, mean = _reduction(np.sum), _reduction(np.prod), _reduction(np.mean)
    min, max = _reduction(np.min), _reduction(np.max)
    all, any = _reduction(np.all), _reduction(np.any)
    std, var = _reduction(np.std, ddof=1), _reduction(np.var, ddof=1)


def apply_labelled(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    """A ufunc with a Series or a DataFrame among its operands."""
    record().has_met_pandas = True
    (out,) = options.pop("out", [None])
    if out is not None and out is not inputs[0]:
        refuse(f"`{ufunc.__name__}` cannot be traced with out= on pandas' objects; leave that out")
    if not _holds_unknowns(inputs):
        return _by_pandas(getattr(ufunc, method), inputs, options)
    if ufunc is np.matmul:
        # The labels that are summed over must agree, and the other ones of a frame are kept.
        ends = zip(inputs, (-1, 0), strict=True)
        _common([[one.axes[end]] for one, end in ends if hasattr(one, "axes")])
        left, right = (getattr(one, "axes", []) for one in inputs)
        axes = [*left[:-1], *right[1:]]
    else:
        axes = _common_axes(inputs)
    result = apply_ufunc(ufunc, method, [as_objects(one) for one in inputs], options)
    if isinstance(out, np.ndarray):
        return np.positive(result, out=out)
    if not axes or np.shape(result) != tuple(map(len, axes)):
        return result
    result = (TracedSeries if len(axes) == 1 else pandas.DataFrame)(np.asarray(result), *axes)
    if out is not None and out.dtype == object:
        out.iloc[:] = np.asarray(result)
        return out
    return result


def _holds_unknowns(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_holds_unknowns, value))
    return isinstance(value, Traced) or (is_array(value) and np.asarray(value).dtype == object)


def _common_axes(operands: Any) -> list[Any]:
    kinds = pandas.Series | pandas.DataFrame
    return _common([one.axes for one in operands if isinstance(one, kinds)])


def _common(each: list[list[Any]]) -> list[Any]:
    first, *others = each or [[]]
    for axes in others:
        if len(axes) != len(first) or not all(map(pandas.Index.equals, axes, first)):
            refuse(
                "pandas would align these operands by their labels, which differ; align them "
                "first, or use .to_numpy() to pair them by position"
            )
    return first
