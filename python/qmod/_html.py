"""A result as a table in a notebook."""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from html import escape

from qmod._result import Interval, Result

MOST_ROWS = 30
MOST_COLUMNS = 20
DIGITS = 10
STRONGEST_FIRST = ("unique", "exists", "inner", "boundary", "unknown", "pending")


def table(result: Result) -> str:
    labels = result.variables + result.displayed
    boxes = sorted(result.boxes, key=lambda box: STRONGEST_FIRST.index(box.kind))[:MOST_ROWS]
    parts = [f"<p>{escape(result.headline)}</p>"]
    if boxes:
        head = _row("th", ["kind", *labels[:MOST_COLUMNS]])
        body = "".join(
            _row("td", [box.kind, *map(_enclosure, (box.bounds + box.display)[:MOST_COLUMNS])])
            for box in boxes
        )
        parts.append(f"<table><thead>{head}</thead><tbody>{body}</tbody></table>")
    if len(result.boxes) > MOST_ROWS or len(labels) > MOST_COLUMNS:
        whole = f"{len(result.boxes):,} boxes of {len(labels):,} quantities"
        parts.append(f"<p>The table is cut short: <code>to_pandas()</code> gives {whole}.</p>")
    # Without these classes, a notebook would typeset what stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _row(tag: str, cells: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _enclosure(interval: Interval | None) -> str:
    """Rounded outward, so that what is shown is still true."""
    if interval is None:
        return "undefined"
    lo, hi = (
        f"{Context(DIGITS, rounding).create_decimal_from_float(end + 0.0):g}"
        for end, rounding in zip(interval, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return lo if lo == hi else f"[{lo}, {hi}]".replace("Infinity", "inf")
