"""Judges the lines of `oracle special`, on standard input, by Arb's rigorous balls."""

import math
import sys
from collections import defaultdict

from flint import acb, arb, ctx

# In ulps. `crates/interval` assumes 4 of some of pxfm's functions, and 16 of the others.
ALLOWED_ERROR = 1
# An enclosure at a point may be this wide, relative to the function's size thereabouts.
ALLOWED_WIDTH = 1e-9
ORDINARY = (1e-290, 1e290)

FUNCTIONS = {
    "cbrt": lambda n, x: x.sgn() * abs(x).root(3),
    "erf": lambda n, x: x.erf(),
    "erfc": lambda n, x: x.erfc(),
    "gamma": lambda n, x: x.gamma(),
    "lgamma": lambda n, x: acb(x).lgamma().real,
    "polygamma": lambda n, x: polygamma(n, x),
    "besselj": lambda n, x: x.bessel_j(n),
    "bessely": lambda n, x: x.bessel_y(n),
    "besseli": lambda n, x: x.bessel_i(n),
    "besselk": lambda n, x: x.bessel_k(n),
    "scaled_besseli": lambda n, x: x.bessel_i(n, scaled=True),
    "scaled_besselk": lambda n, x: x.bessel_k(n, scaled=True),
}


def polygamma(n, x):
    if n == 0:
        return x.digamma()
    return acb(x).polygamma(n).real


def is_undefined(name, x):
    if "gamma" in name:
        return x <= 0 and x == math.floor(x)
    return name in ("bessely", "besselk", "scaled_besselk") and x <= 0


def precisely(compute):
    """With as many bits as it takes."""
    for bits in (200, 1200, 6000):
        ctx.prec = bits
        value = compute()
        if value.is_finite() and (value.rel_accuracy_bits() > 70 or abs(value) < 1e-320):
            return value
    return None


def slope(function, n, x):
    """A difference quotient over so small a step that it is the derivative to 25 digits."""
    step = min(abs(arb(x)), arb(1)) * arb(2) ** -100
    return (function(n, x + step) - function(n, x - step)) / (2 * step)


def scale(name, n, x):
    """The size that errors are relative to beside a zero."""
    if name in ("besselj", "bessely") and abs(x) >= max(n, 0.5):
        return abs(x) ** -0.5
    if name == "polygamma" and (x < 0 or n == 0):
        return math.factorial(n) * 2.0**n
    return 1 if name == "lgamma" else 0


def misses(lo, hi, value):
    return value is not None and (lo > hi or value < lo or value > hi)


def judge_estimate(name, n, x, estimate, truth):
    """Returns the error in ulps."""
    size = abs(truth) + scale(name, n, x)
    if size > sys.float_info.max:
        return 0 if estimate * float(truth.sgn()) > 1.79e308 else math.inf
    error = float(abs(truth - estimate) / (size + sys.float_info.min / sys.float_info.epsilon))
    return error / sys.float_info.epsilon if math.isfinite(estimate) else math.inf


def judge_enclosures(name, n, x, ends, truth):
    """Returns a complaint, or None."""
    if misses(*ends[:2], truth) or misses(*ends[4:6], truth):
        return "LOSES the value"
    derivative = precisely(lambda: slope(FUNCTIONS[name], n, x)) if 0 < abs(x) < 1e9 else None
    if misses(*ends[2:4], derivative) or misses(*ends[6:], derivative):
        return "LOSES the derivative"
    size = float(abs(truth)) + scale(name, n, x)
    least, most = ORDINARY if n < 50 else (1e-100, 1e100)
    if least < size < most and abs(x) < 1e15 and ends[1] - ends[0] > ALLOWED_WIDTH * size:
        return "is too wide"
    return None


def main():
    worst, cases, failures, lines = defaultdict(float), 0, 0, sys.stdin.read().splitlines()
    for line in lines[:-1]:
        kind, name, order, *numbers = line.split()
        n, (x, *claims) = int(order), map(float, numbers)
        complaint = None
        if is_undefined(name, x) or (name.startswith("scaled") and x < 0):
            complaint = "is defined" if kind == "enclosures" and claims[0] <= claims[1] else None
        elif name == "polygamma" and x < -1e4:
            continue  # Arb would sum that many terms.
        elif (truth := precisely(lambda: FUNCTIONS[name](n, arb(x)))) is None:  # noqa: B023
            continue
        elif kind == "estimate":
            error = judge_estimate(name, n, x, claims[0], truth)
            worst[name] = max(worst[name], error)
            complaint = None if error <= ALLOWED_ERROR else f"errs by {error:.3g} ulps"
        else:
            complaint = judge_enclosures(name, n, x, claims, truth)
        cases += 1
        if complaint:
            failures += 1
            print(f"{complaint}: {line}")
    print("worst errors in ulps:", ", ".join(f"{name} {ulps:.2g}" for name, ulps in worst.items()))
    print(f"special functions: {cases} of {len(lines) - 1} claims judged, {failures} failed")
    return lines[-1] != "end" or failures > 0 or cases < 0.98 * len(lines)


if __name__ == "__main__":
    sys.exit(main())
