import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure

import qmod

CIRCLE = """Input: real radius = 5;
Variable: x, y in [-10..10];
Body: solve system all x^2 + y^2 = radius^2; y = x + 1;
Display: log(x);"""

ENDLESS = """Variable: x : array[1..9] in [-9..9];
Body: solve system all [i in 1..9]: sin(40*x[i] + x[i mod 9 + 1]) = x[i]/9;"""


def command(*words):
    return subprocess.run(
        [sys.executable, "-m", "qmod", *words], capture_output=True, text=True, check=False
    )


def test_a_result_prints_as_the_command_does(tmp_path):
    path = tmp_path / "circle.qmod"
    path.write_text(CIRCLE)
    printed = command(str(path))
    assert (printed.returncode, printed.stdout) == (0, f"{qmod.solve(path)}\n")
    assert qmod.solve(str(path)).model == CIRCLE
    assert command("solve", "missing.qmod").returncode == 1
    assert qmod.__version__ in command("--version").stdout


def test_a_result_holds_what_its_json_does():
    result = qmod.solve(CIRCLE)
    data = json.loads(result.to_json())
    assert (result.status, list(result.variables)) == (data["status"], data["variables"])
    assert [list(map(list, box.bounds)) for box in result.boxes] == [
        box["bounds"] for box in data["boxes"]
    ]
    assert result.displayed == ("log(x)",) and result.boxes[0].display == (None,)
    assert qmod.solve(CIRCLE, {"radius": 0.5}).midpoints().shape == (0, 2)


@pytest.mark.parametrize(
    "value", [0.1, np.float32(0.1), np.array(0.1), Fraction(1, 10), "1/10"], ids=repr
)
def test_a_tenth_is_a_tenth(value):
    model = "Input: real a; Variable: x in [-9..9]; Body: solve system all x = 1e20*(10*a - 1);"
    assert qmod.solve(model, {"a": value}).boxes[0].bounds == ((0, 0),)


@pytest.mark.parametrize("matrix", [list, np.array, pandas.DataFrame])
def test_inputs_take_arrays(matrix):
    model = """Input: real m; real b : array[0..1];
        Variable: x : array[1..2];
        Body: solve system all [i in 1..2]: Sum(j in 1..2) m[i, j]*x[j] = b[i - 1];"""
    inputs = {"m": matrix([[2, 1], [1, 3]]), "b": pandas.Series([4, 7])}
    np.testing.assert_allclose(qmod.solve(model, inputs).midpoints(), [[1, 2]])
    with pytest.raises(qmod.ModelError, match="expected an array of 2, found an array of 3"):
        qmod.solve(model, inputs | {"b": range(3)})


def test_a_text_input_takes_a_path(tmp_path):
    (tmp_path / "run.csv").write_text("y\n1\n2\n")
    model = 'Input: text f; Variable: x; Body: solve system all x = sum(column(f, "y"));'
    assert qmod.solve(model, {"f": tmp_path / "run.csv"}).midpoints() == 3


def test_every_setting_is_a_keyword():
    options = {line.split()[0] for line in command("-=").stdout.splitlines()}
    assert set(qmod.Settings.__annotations__) == options | {"progress"}
    assert qmod.solve(CIRCLE, first=True, threads=1, gap=None).status == "first-solution"
    assert qmod.solve(CIRCLE + "Pragma: first = true;", first=False).status == "complete"
    with pytest.raises(TypeError, match="did you mean `time_limit`"):
        qmod.solve(CIRCLE, timelimit=1)
    with pytest.raises(ValueError, match="`threads` cannot be `0`"):
        qmod.solve(CIRCLE, threads=0)


def test_a_domain_bounds_what_has_none():
    model = "Variable: x; Body: solve system all cos(x) = 0;"
    assert len(qmod.solve(model, domain=(0, "2*pi")).boxes) == 2


def test_a_fault_has_its_place_and_its_picture():
    with pytest.raises(qmod.ModelError) as caught:
        qmod.solve("Variable: speed;\nBody: solve system all sped = 1;")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.line, error.column) == ("E201", 2, 24)
    assert "2 │ Body: solve system all sped = 1;" in str(error)
    assert error.diagnostics[0].help == "did you mean `speed`?"


def test_a_warning_points_at_the_caller():
    with pytest.warns(qmod.ModelWarning, match="W001") as caught:
        qmod.solve("Variable: x, y in [0..1]; Body: minimize x;")
    assert caught[0].filename == __file__


@pytest.fixture
def ctrl_c():
    """A process that was started in the background ignores the signal."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_the_search_and_keeps_what_it_found():
    # The timer can run only while the search has let go of the interpreter.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        qmod.solve(ENDLESS, max_boxes=10**9)
    assert caught.value.result.status == "interrupted"


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_stops_compiling():
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        qmod.solve("Variable: x; Body: minimize x + Sum(i in 1..10^5, j in 1..10^5) i mod j;")


def test_progress_is_shown_or_handed_over(capsys):
    def enough(progress):
        if progress.splits:
            raise StopIteration

    with pytest.raises(StopIteration):
        qmod.solve(ENDLESS, progress=enough)
    qmod.solve(ENDLESS, progress=True, time_limit=3, max_boxes=10**9)
    assert "pending" in capsys.readouterr().err


def test_a_result_can_go_to_another_process():
    result = qmod.solve(CIRCLE)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    assert (str(copy), copy.boxes, copy.model) == (str(result), result.boxes, CIRCLE)


def test_pandas_gets_a_row_for_each_box():
    frame = qmod.solve(CIRCLE).to_pandas()
    assert list(frame.columns[:6]) == ["kind", "x", "y", "log(x)", "x_lo", "x_hi"]
    np.testing.assert_allclose(frame[["x", "log(x)"]], [[-4, np.nan], [3, np.log(3)]])


def test_no_two_columns_have_one_name():
    result = qmod.roots(lambda kind, x, x_lo: [kind - 1, x - 2, x_lo - 3], (0, 9))
    frame = result.to_pandas()
    assert frame.columns.is_unique
    assert list(frame.loc[0, ["kind", "kind_2", "x_lo", "x_lo_2"]]) == ["unique", 1, 3, 2]


def test_names_stay_text():
    names = ["<script>alert(1)</script>", "x = 1; $\\frac$ /* */"]
    result = qmod.roots(lambda v: [v[0] - 1, 3 * v[1] - 1], dict.fromkeys(names, (0, 9)))
    assert list(result.variables) == names
    np.testing.assert_allclose(qmod.solve(result.model).midpoints(), [[1, 1 / 3]])
    html = result._repr_html_()
    assert "<script" not in html and "&lt;script&gt;" in html
    assert "[0.3333333333, 0.3333333334]" in html
    axes = result.plot(ax=Figure().subplots())
    axes.figure.draw_without_rendering()
    assert axes.get_ylabel() == names[1]


def test_a_plot_draws_every_box():
    result = qmod.solve("Variable: x, y in [-2..2]; Body: solve system all x^2 + y^2 <= 1;")
    axes = result.plot("y", "x", ax=Figure().subplots())
    drawn = {one.get_label(): len(one.get_paths()) for one in axes.collections}
    assert drawn["inner"] == sum(box.kind == "inner" for box in result.boxes) > 0
    with pytest.raises(ValueError, match="cannot plot 'z'"):
        result.plot("z")
