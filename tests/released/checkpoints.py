"""Resumes and merges the checkpoints of earlier releases, and judges the answers.

    PYTHONPATH=SHARED/tools checkpoints.py QMOD SHARED
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from check import unsound, weak

# These models take a moment, so their answers must be whole. How far another gets depends on the
# clock, and its answer need only be true.
QUICK_SUITE = "paper"
AMPLE_SECONDS = 120
BRIEF_SECONDS = 2
CUT_SHORT = 3


def expected(checkpoint: Path, shared: Path) -> tuple[dict, bool]:
    """The answer to the model that a checkpoint carries, and whether its search must finish."""
    text = json.loads(checkpoint.read_text().split("\n", 1)[1])["model"]["text"]
    for model in sorted(shared.glob("suites/*/*.qmod")):
        if model.read_bytes() == text.encode():
            answers = json.loads((model.parent / "expected.json").read_text())
            return answers[model.stem], model.parent.name == QUICK_SUITE
    sys.exit(f"{checkpoint.name}: no suite has its model")


def report(qmod: str, *arguments: object) -> dict:
    command = [qmod, *map(str, arguments), "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, CUT_SHORT):
        sys.exit(f"{' '.join(command)}: exit {done.returncode}\n{done.stderr}")
    return json.loads(done.stdout)


def fault(result: dict, want: dict, must_finish: bool) -> str | None:
    return unsound(result, want) or (weak(result, want) if must_finish else None)


def verdicts(qmod: str, shared: Path) -> Iterator[tuple[str, str | None]]:
    for saved in sorted((shared / "released").iterdir()):
        files = sorted(saved.glob("*.ckpt")) if saved.is_dir() else [saved]
        if not files or files[0].suffix != ".ckpt":
            continue
        want, must_finish = expected(files[0], shared)
        resume = ["solve", "--time-limit", AMPLE_SECONDS if must_finish else BRIEF_SECONDS, "--resume"]
        if saved.is_file():
            yield f"{saved.name}, resumed", fault(report(qmod, *resume, saved), want, must_finish)
            continue
        yield f"{saved.name}, merged as saved", unsound(report(qmod, "merge", saved), want)
        with tempfile.TemporaryDirectory() as results:
            for part in files:
                report(qmod, *resume, part, "--checkpoint", Path(results) / part.name)
            merged = report(qmod, "merge", results)
        yield f"{saved.name}, resumed and merged", fault(merged, want, must_finish)


def main() -> int:
    found = dict(verdicts(sys.argv[1], Path(sys.argv[2])))
    for name, verdict in found.items():
        print(f"{name}: {verdict or 'ok'}")
    if not found:
        sys.exit("there is no checkpoint to try")
    return int(any(found.values()))


if __name__ == "__main__":
    sys.exit(main())
