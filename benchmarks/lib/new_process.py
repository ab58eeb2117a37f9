"""Calls a function in a new Python process, which imports only what that function needs.

multiprocessing would import the main script again, and would change how the process forks.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    request = pickle.dumps((function, arguments))
    return pickle.loads(subprocess.check_output([sys.executable, "-m", __name__], input=request))


if __name__ == "__main__":
    function, arguments = pickle.load(sys.stdin.buffer)
    with redirect_stdout(sys.stderr):
        result = function(*arguments)
    pickle.dump(result, sys.stdout.buffer)
