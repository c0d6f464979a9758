"""Run the Dask driver on a real scheduler with two workers on loopback, and kill one midway.

Usage: lose_a_worker.py QMOD
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from distributed import Client

HERE = Path(__file__).parent
DRIVER = HERE.parent.parent / "examples" / "cluster" / "solve_on_dask.py"
MODEL = HERE / "slow.qmod"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE_SECONDS = 150


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def start(stack: ExitStack, *arguments: str | Path) -> subprocess.Popen[str]:
    command = [sys.executable, *arguments]
    process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    stack.callback(process.kill)
    return process


def solve_and_kill(qmod: str, stack: ExitStack) -> str:
    contact = Path(stack.enter_context(tempfile.TemporaryDirectory()), "scheduler.json")
    common: list[str | Path] = [*LOOPBACK, "--scheduler-file", contact]
    start(stack, "-m", "dask", "scheduler", "--port", "0", *common)
    workers = [
        start(stack, "-m", "dask", "worker", "--no-nanny", "--nthreads=1", f"--name={name}", *common)
        for name in ("victim", "survivor")
    ]
    client = stack.enter_context(Client(scheduler_file=str(contact), timeout=PATIENCE_SECONDS))
    client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
    members = client.scheduler_info()["workers"]
    victim = next(address for address, worker in members.items() if worker["name"] == "victim")

    flags = ["--qmod", qmod, "--parts=4", "--slice=0.2", "--format=json"]
    driver = start(stack, DRIVER, client.scheduler.address, MODEL, *flags)

    def victim_is_midway() -> bool:
        assert driver.poll() is None, "the search ended before a worker could be killed"
        has_worked = any(task["worker"] == victim for task in client.get_task_stream())
        return has_worked and bool(client.processing()[victim])

    wait_until(victim_is_midway)
    workers[0].kill()
    report, _ = driver.communicate(timeout=PATIENCE_SECONDS)
    assert driver.returncode == 0
    assert victim not in client.scheduler_info()["workers"]
    return report


def main() -> None:
    qmod = str(Path(sys.argv[1]).resolve())
    with ExitStack() as stack:
        merged = json.loads(solve_and_kill(qmod, stack))
    direct = json.loads(subprocess.check_output([qmod, MODEL, "--format=json"]))

    assert merged["status"] == direct["status"] == "complete"
    assert len(merged["boxes"]) == len(direct["boxes"]) > 0
    assert all(box["kind"] == "unique" for box in merged["boxes"])
    for wanted in direct["boxes"]:
        sides = (zip(wanted["bounds"], box["bounds"], strict=True) for box in merged["boxes"])
        assert sum(all(a <= d and c <= b for (a, b), (c, d) in pairs) for pairs in sides) == 1
    print(f"{len(merged['boxes'])} solutions, the same as on one machine, with a worker lost")


if __name__ == "__main__":
    main()
