"""End a subject and its children once the suite has gone, even if the suite was killed.

Run as a script with the subject's process id. It waits for its input, which the suite holds
open, to close.
"""

import contextlib
import os
import sys


def end_tree(process_id: int) -> None:
    """Kill a subject, which leads its own process group, with everything that it started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/T", "/F", "/PID", str(process_id)], capture_output=True)
    else:
        import signal

        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process_id, signal.SIGKILL)


if __name__ == "__main__":
    sys.stdin.buffer.read()
    end_tree(int(sys.argv[1]))
