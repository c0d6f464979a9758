import subprocess
import sys

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError
from pyomo.mpec import Complementarity, complements

import qmod
from qmod._pyomo import introduce_to_pyomo

introduce_to_pyomo()


def ending(model, **options):
    results = pyo.SolverFactory("qmod").solve(model, options=options, load_solutions=False)
    if results.solution:
        model.solutions.load_from(results)
    return str(results.solver.termination_condition)


def mixed_model():
    """Has a real and an integer variable in each of the groups that an .nl file sorts them into."""
    m = pyo.ConcreteModel()
    groups = ["both", "constraint", "objective", "linear"]
    m.x = pyo.Var(groups, bounds=(0, 9))
    m.k = pyo.Var(groups, bounds=(0, 9), within=pyo.Integers)
    m.caps, terms = pyo.ConstraintList(), []
    for variable in (m.x, m.k):
        m.caps.add(variable["both"] ** 2 <= 6.25)
        m.caps.add(pyo.exp(variable["constraint"]) <= pyo.exp(2.5))
        m.caps.add(2 * variable["objective"] <= 5)
        m.caps.add(pyo.inequality(1, 2 * variable["linear"], 5))
        terms += [variable["both"] ** 3, variable["objective"] ** 2]
        terms += [variable["constraint"], variable["linear"]]
    m.goal = pyo.Objective(expr=sum(terms), sense=pyo.maximize)
    return m


def test_integers_are_told_from_reals_in_every_group():
    m = mixed_model()
    assert ending(m, gap=1e-9) == "optimal"
    assert [k.value for k in m.k.values()] == [2] * 4
    assert [x.value for x in m.x.values()] == pytest.approx([2.5] * 4)


def test_a_written_file_keeps_its_names(tmp_path):
    path = tmp_path / "mixed.nl"
    mixed_model().write(str(path), io_options={"symbolic_solver_labels": True})
    result = qmod.solve(path)
    assert dict(zip(result.variables, result.midpoints()[0], strict=True))["k[both]"] == 2


def test_a_system_gets_a_solution():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(-9, 9), initialize=1), pyo.Var()
    m.shared = pyo.Expression(expr=pyo.sin(m.x) + 2 * m.y)
    m.first = pyo.Constraint(expr=m.shared**3 == 8)
    m.second = pyo.Constraint(expr=pyo.Expr_if(m.x >= 0, m.shared * m.x, -1) == 3)
    assert ending(m) == "optimal"
    assert [m.x.value, pyo.value(m.shared)] == pytest.approx([1.5, 2])


def test_complementarity():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(-9, 9)), pyo.Var(bounds=(-9, 9))
    m.either = Complementarity(expr=complements(m.x - 1 >= 0, m.y >= 0))
    m.goal = pyo.Objective(expr=(m.x - 3) ** 2 + (m.y - 1) ** 2)
    assert ending(m) == "optimal"
    assert [m.x.value, m.y.value] == pytest.approx([3, 0], abs=1e-2)


@pytest.mark.parametrize(("level", "point"), [(1, [0, 0, 0, 1.4]), (2, [0, 0, -1, 1.4])])
def test_special_ordered_sets(level, point):
    m, targets = pyo.ConcreteModel(), [0.5, 1.2, -1, 1.4]
    m.x = pyo.Var(range(4), bounds=(-2, 2))
    m.few = pyo.SOSConstraint(var=m.x, sos=level)
    m.goal = pyo.Objective(expr=sum((m.x[i] - target) ** 2 for i, target in enumerate(targets)))
    assert ending(m) == "optimal"
    assert [x.value for x in m.x.values()] == pytest.approx(point, abs=1e-2)


def test_a_piecewise_linear_function():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 3)), pyo.Var()
    m.pieces = pyo.Piecewise(
        m.y, m.x, pw_pts=[0, 1, 2, 3], f_rule=[0, 4, 2, 3], pw_constr_type="EQ"
    )
    m.at = pyo.Constraint(expr=m.x == 1.5)
    m.goal = pyo.Objective(expr=m.y)
    assert ending(m) == "optimal" and m.y.value == pytest.approx(3)


def test_the_cause_of_a_refusal_is_shown(caplog):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 3))
    m.goal = pyo.Objective(expr=(-2) ** m.x)
    with pytest.raises(ApplicationError):
        ending(m)
    assert "a negative base with a variable exponent" in caplog.text


def test_other_endings():
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.goal = pyo.Objective(expr=m.x**3)
    assert ending(m) == "unbounded"
    m.never = pyo.Constraint(expr=m.x**2 <= -1)
    assert ending(m) == "infeasible"
    assert ending(mixed_model(), time_limit=0) == "maxIterations"


def test_the_command_is_found_off_the_path():
    script = "import pyomo.environ as pyo, qmod; assert pyo.SolverFactory('qmod').available()"
    assert (
        subprocess.run([sys.executable, "-c", script], env={"PATH": ""}, check=False).returncode
        == 0
    )
