"""`pybricksdev run`, which here stops the hub's program before it disconnects.

It does so on Ctrl-C, and when its standard input ends, which tells it that synth has gone.
"""

import sys

# With `-c`, a file in the user's folder would otherwise be imported in place of a library.
sys.path[:] = [folder for folder in sys.path if folder]

import asyncio
import contextlib
import os
import signal
import threading
import time
from typing import Any, NoReturn

from pybricksdev import cli  # type: ignore
from pybricksdev.ble.pybricks import StatusFlag  # type: ignore
from pybricksdev.connections.pybricks import PybricksHub  # type: ignore

# In seconds. Over USB the library would wait for ever for a hub that has gone.
PATIENCE = 5

is_asked_to_stop = False
started: list[Any] = []
plain_start = PybricksHub.start_user_program
plain_run = cli.Run.run


def ask_to_stop(*_: object) -> None:
    global is_asked_to_stop
    is_asked_to_stop = True


def wait_for_the_end_of_input() -> None:
    if sys.platform == "win32":
        # A read that waits would hold up whatever else touches the pipe, as a library does when it is loaded.
        import _winapi
        import msvcrt

        with contextlib.suppress(OSError):
            while True:
                _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0), 0)
                time.sleep(0.05)
    else:
        while os.read(0, 1):
            pass
    ask_to_stop()


async def start(hub: Any, *args: Any, **named: Any) -> None:
    if is_asked_to_stop:
        raise asyncio.CancelledError
    started.append(hub)
    await plain_start(hub, *args, **named)


def is_running(hub: Any) -> bool:
    return bool(hub.status_observable.value & StatusFlag.USER_PROGRAM_RUNNING)


async def stop(hub: Any, job: "asyncio.Future[None]") -> bool:
    """The hub ignores the command until the program has begun, and a second one cuts its last words short."""
    was_seen_running = False
    while not job.done():
        if is_running(hub):
            was_seen_running = True
            await hub.stop_user_program()
            await asyncio.wait([job], timeout=2)
        else:
            await asyncio.wait([job], timeout=0.02)
    return was_seen_running and not is_running(hub)


def end(last_line: str) -> NoReturn:
    """Leaves at once, since the library's tasks may never end."""
    try:
        print(last_line, flush=True)
    finally:
        os._exit(0)


async def run(tool: Any, args: Any) -> None:
    job = asyncio.ensure_future(plain_run(tool, args))
    while not job.done() and not is_asked_to_stop:
        await asyncio.wait([job], timeout=0.02)
    if not is_asked_to_stop:
        return await job
    if not started:
        job.cancel()
        await asyncio.wait([job], timeout=PATIENCE)
        end("synth: not started")
    stopping = asyncio.ensure_future(stop(started[0], job))
    await asyncio.wait([stopping], timeout=PATIENCE)
    is_confirmed = stopping.done() and not stopping.exception() and stopping.result()
    end("synth: stopped" if is_confirmed else "synth: no answer")


for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
    if hasattr(signal, name):
        signal.signal(getattr(signal, name), ask_to_stop)
threading.Thread(target=wait_for_the_end_of_input, daemon=True).start()
PybricksHub.start_user_program = start
cli.Run.run = run
sys.argv[0] = "pybricksdev"
cli.main()
