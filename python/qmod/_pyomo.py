"""Pyomo looks for solvers on the PATH, where a notebook's environment often is not."""

import os
import sys


def introduce_to_pyomo() -> None:
    """If Pyomo is in use and finds no `qmod` command, shows it the one of this environment."""
    if "pyomo.common" not in sys.modules:
        return
    import shutil
    import sysconfig

    from pyomo.common import Executable

    schemes = [sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")]
    folders = os.pathsep.join(sysconfig.get_path("scripts", scheme) for scheme in schemes)
    command = shutil.which("qmod", path=folders)
    if command and not Executable("qmod").available():
        Executable("qmod").set_path(command)
