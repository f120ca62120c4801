"""What acts.toml asks of Python."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


def throw(message: str) -> None:
    raise ValueError(message)


def spawn(file: str) -> str:
    Path(file).write_text(str(subprocess.Popen(["sleep", "600"]).pid))
    return "started"


ACTS: dict[str, Callable[[Any], object]] = {
    "echo": lambda value: value,
    "later": lambda value: asyncio.sleep(0.01, value),
    "print": lambda text: [stream.write(text) for stream in (sys.stdout, sys.stderr)],
    "read": lambda _: sys.stdin.read(),
    "throw": throw,
    "slip": lambda text: text.no_such_method(),
    "opaque": lambda _: object(),
    "exit": sys.exit,
    "crash": lambda _: os.kill(os.getpid(), signal.SIGKILL),
    "hang": lambda _: time.sleep(600),
    "spawn": spawn,
    "setenv": lambda name: os.environ.setdefault(name, "set"),
    "getenv": lambda name: os.environ.get(name, "unset"),
    "cat": lambda file: Path(file).read_text(),
}


def act(name: str, argument: Any) -> object:
    return ACTS[name](argument)
