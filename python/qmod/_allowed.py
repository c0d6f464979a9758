"""What NumPy's own code may do with unknowns. Each of these only moves elements, or combines them
by operations that are traced; tests/test_agreement.py compares each with its plain value."""

import numpy as np

_SHAPES = """shape ndim size reshape ravel squeeze expand_dims transpose matrix_transpose swapaxes
    moveaxis rollaxis atleast_1d atleast_2d atleast_3d broadcast_to broadcast_arrays meshgrid"""
_JOINING = """concatenate stack hstack vstack dstack column_stack block append insert delete unstack
    split array_split hsplit vsplit dsplit tile repeat resize pad"""
_MOVING = """copy copyto flip fliplr flipud roll rot90 take take_along_axis compress extract put
    diag diagflat diagonal fill_diagonal tril triu zeros_like ones_like empty_like full_like
    apply_along_axis real imag real_if_close select choose place putmask diag_indices_from
    tril_indices_from triu_indices_from"""
_REDUCING = """sum prod cumsum cumprod cumulative_sum cumulative_prod mean average var std min max
    amin amax ptp all any trace diff ediff1d trapezoid trapz fix"""
_PRODUCTS = """dot vdot inner outer tensordot kron cross einsum convolve correlate linspace vander
    polyval polyadd polysub polyder polyint logspace"""
# NumPy's code asks these of its arguments.
_QUESTIONS = """result_type can_cast iscomplexobj isrealobj iscomplex isreal may_share_memory
    shares_memory"""
_MATRIX_UFUNCS = "matmul vecdot matvec vecmat"
_LINALG = "trace diagonal matrix_transpose vector_norm matrix_norm"
_LINALG_PRODUCTS = "multi_dot matrix_power matmul outer cross tensordot vecdot"


def _named(module: object, names: str) -> set[object]:
    """Some come and go with NumPy's version."""
    return {getattr(module, name) for name in names.split() if hasattr(module, name)}


# On conditions alone, NumPy computes these with `or` for `+`, or gives a `bool` in another way.
NOT_ON_CONDITIONS = _named(np, f"{_PRODUCTS} {_MATRIX_UFUNCS} full_like") | _named(
    np.linalg, _LINALG_PRODUCTS
)
FUNCTIONS = _named(
    np, f"{_SHAPES} {_JOINING} {_MOVING} {_REDUCING} {_PRODUCTS} {_QUESTIONS}"
) | _named(np.linalg, f"{_LINALG} {_LINALG_PRODUCTS}")
MATRIX_UFUNCS = _named(np, _MATRIX_UFUNCS)

_KEYWORDS = """axis axes axis1 axis2 axisa axisb axisc source destination keepdims shape newshape order
    indexing sparse copy subok casting out dtype shift k offset reps repeats indices obj values
    pad_width mode constant_values fill_value initial include_initial weights ddof correction n
    prepend append to_begin to_end x dx num endpoint increasing N m ord optimize device base default
    a b v p y x1 x2 arr array arrays tup val start stop condition new_shape indices_or_sections"""
KEYWORDS = set(_KEYWORDS.split())

UFUNC_METHODS = ("__call__", "reduce", "accumulate", "outer")
UFUNC_KEYWORDS = {"axis", "keepdims", "initial", "casting", "order", "subok"}

_STATE_EQUATIONS = "make its result further unknowns y, and state A @ y - b = 0"
# What to write for some of the rest.
ADVICE = {
    **dict.fromkeys(["solve", "inv", "pinv", "lstsq"], _STATE_EQUATIONS),
    **dict.fromkeys(["interp", "piecewise"], "write the pieces with np.where"),
    **dict.fromkeys(
        ["sort", "median", "argmin", "argmax"], "write it with np.minimum, np.maximum or np.where"
    ),
    **dict.fromkeys(["round", "around", "rint"], "write np.floor(x + 0.5)"),
    "count_nonzero": "write np.sum(condition)",
}
