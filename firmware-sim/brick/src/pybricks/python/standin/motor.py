"""A motor. An object whose cable was pulled stays dead; on 2.0 it says nothing of that."""

from standin import OLD, Namespace, call
from standin.parameters import constant, name_of
from standin.tools import wait as _wait

_CLOCKWISE, _HOLD = constant("Direction", "CLOCKWISE"), constant("Stop", "HOLD")


class Motor:
    def __init__(self, port: object, positive_direction: object = _CLOCKWISE) -> None:
        self._handle = call("open-motor", name_of("Port", port), name_of("Direction", positive_direction))
        self._last: dict = {}
        self.control = Namespace(done=self._done, stalled=self.stalled)
        if not OLD:
            self.done = self._done

    def _call(self, what: str, *words: object) -> int:
        try:
            self._last[what] = call("motor", self._handle, what, *words)
        except OSError:
            if not OLD:
                raise
        return self._last.get(what, 0)

    def _done(self) -> bool:
        return bool(self._call("done"))

    def _finish(self, wait: bool) -> None:
        while wait and not self._done():
            _wait(5)

    def angle(self) -> int:
        return self._call("angle")

    def speed(self) -> int:
        return self._call("speed")

    def stalled(self) -> bool:
        return bool(self._call("stalled"))

    def reset_angle(self, angle: float) -> None:
        self._call("reset-angle", int(angle))

    def stop(self) -> None:
        self._call("stop", "COAST")

    def brake(self) -> None:
        self._call("stop", "BRAKE")

    def hold(self) -> None:
        self._call("stop", "HOLD")

    def dc(self, duty: float) -> None:
        self._call("dc", int(duty))

    def run(self, speed: float) -> None:
        self._call("run", int(speed))

    def run_time(self, speed: float, time: float, then: object = _HOLD, wait: bool = True) -> None:
        self._call("run-time", int(speed), int(time), name_of("Stop", then))
        self._finish(wait)

    def run_target(self, speed: float, target_angle: float, then: object = _HOLD, wait: bool = True) -> None:
        self._call("run-target", int(speed), int(target_angle), name_of("Stop", then))
        self._finish(wait)

    def run_angle(self, speed: float, rotation_angle: float, then: object = _HOLD, wait: bool = True) -> None:
        self.run_target(speed, self.angle() + (rotation_angle if speed >= 0 else -rotation_angle), then, wait)
