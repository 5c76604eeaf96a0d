"""`exdate serve` as a real process."""

import re
import signal
import subprocess
import sys
from contextlib import contextmanager


@contextmanager
def serving(desk, pattern=r"^http://\S+"):
    """Gives the address that it prints: by default, the one-time link."""
    command = [sys.executable, "-m", "exdate", "serve", "--port", "0", "--db", desk.location]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(found[0] for line in server.stdout if (found := re.search(pattern, line)))
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate(timeout=30)
    assert server.returncode == 0
