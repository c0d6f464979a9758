import doctest
import re
from pathlib import Path

import pytest

import qmod

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/reference/python.md"])
def test_the_manuals_code_runs(page, capsys):
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL))
    assert "qmod.roots" in code
    exec(code, {})  # noqa: S102
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", code)


def test_the_packages_own_example():
    assert doctest.testmod(qmod) == (0, 2)
