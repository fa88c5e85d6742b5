"""The brick's clock."""

from standin import call


def wait(time: float) -> None:
    call("wait", max(0, int(time)))


class StopWatch:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._start = call("time")

    def time(self) -> int:
        return call("time") - self._start
