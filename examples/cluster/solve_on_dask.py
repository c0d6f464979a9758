#!/usr/bin/env python3
"""Solve a model on a Dask cluster.

Each part of the search gets a slice of time on a worker. A part that does not finish is cut in
two and queued again, so hard regions spread over the cluster. Parts travel as bytes: the workers
need qmod, and no shared disk. Dask reruns the parts of a worker that is lost.

    solve_on_dask.py tcp://scheduler:8786 model.qmod -D n=9 --format json
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from distributed import Client, Future, as_completed

STOPPED_EARLY = 3


def run(command: list[str | Path]) -> str:
    """The output of a qmod command. A fault raises an error that holds qmod's own message."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, STOPPED_EARLY):
        raise RuntimeError(done.stderr.strip() or f"qmod ended with code {done.returncode}")
    return done.stdout


def split(qmod: str, source: Path, count: int, flags: list[str]) -> list[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        paths = run([qmod, "split", f"--parts={count}", "-o", folder, *flags, "--", source])
        return [Path(path).read_bytes() for path in paths.splitlines()]


def advance(qmod: str, part: bytes, seconds: float) -> tuple[list[bytes], list[bytes]]:
    """Search a part for a while, on a worker. Returns the parts that ended and those that remain."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.ckpt")
        path.write_bytes(part)
        flags = ["--threads=1", f"--time-limit={seconds}", "--format=json"]
        report = run([qmod, "solve", "--resume", path, "--checkpoint", path, *flags])
        if json.loads(report)["status"] in ("time-limit", "interrupted"):
            return [], split(qmod, path, 2, [])
        return [path.read_bytes()], []


def search(client: Client, qmod: str, parts: list[bytes], seconds: float, folder: Path) -> None:
    """Search all the parts, and leave their results in `folder`."""

    def submit(part: bytes) -> Future[tuple[list[bytes], list[bytes]]]:
        return client.submit(advance, qmod, part, seconds, pure=False)

    queue = as_completed([submit(part) for part in parts])
    finished = 0
    for future in queue:
        ended, remaining = future.result()
        queue.update([submit(part) for part in remaining])
        for part in ended:
            finished += 1
            Path(folder, f"result-{finished}.ckpt").write_bytes(part)
        print(f"{finished} parts finished, {queue.count()} to go", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="Other flags, such as -D and --precision, go to `qmod split`.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("scheduler", help="the address of a running Dask scheduler")
    parser.add_argument("model", type=Path, help="a model, or a checkpoint of its search")
    parser.add_argument("--parts", type=int, default=16, help="how many parts to start with")
    parser.add_argument("--slice", type=float, default=30, help="seconds before a part is cut")
    parser.add_argument("--format", choices=["text", "json", "csv"], default="text")
    parser.add_argument("--qmod", default="qmod", help="the program, here and on the workers")
    args, flags = parser.parse_known_args()
    if not args.slice > 0:
        parser.error("--slice must be positive")

    with tempfile.TemporaryDirectory() as results:
        try:
            parts = split(args.qmod, args.model, args.parts, flags)
            with Client(args.scheduler) as client:
                search(client, args.qmod, parts, args.slice, Path(results))
        except (OSError, RuntimeError) as error:
            print(error, file=sys.stderr)
            return 1
        merge = [args.qmod, "merge", results, "--format", args.format]
        return subprocess.run(merge, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
