"""The `qmod` command."""

import signal
import sys

from qmod._native import run_command


def main() -> int:
    # The program handles Ctrl-C itself, and Python's handler would raise once it had returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["qmod", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
