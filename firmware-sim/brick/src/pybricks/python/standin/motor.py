"""A motor.

On 2.0, an object whose cable was pulled stays dead, and says nothing of that. On 4 all the objects of a port
stand for one motor, which is open or closed. It works from when it is opened until it is closed, its cable
is pulled, or somebody tries to open it again.
"""

from standin import OLD, Namespace, call
from standin.parameters import constant, name_of
from standin.tools import wait as _wait

_CLOCKWISE, _HOLD = constant("Direction", "CLOCKWISE"), constant("Stop", "HOLD")
_EPERM, _EBUSY, _ENODEV = 1, 16, 19


class _Port:
    def __init__(self, name: str) -> None:
        self.name, self.is_open, self.works = name, False, False
        self.handle = -1
        self.last: dict = {}
        # What Pybricks 4 answers while the motor does not work. The other calls fail.
        self.dead = {"done": 1, "speed": 0}

    def open(self, direction: str) -> None:
        if self.is_open:
            call("find-motor", self.name)
            # The motor goes on with the voltage that it has, and no timer ends that.
            self.dead["done"] = self.call("done")
            self.call("abandon")
            self.works = False
            raise OSError(_EBUSY)
        self.handle = call("open-motor", self.name, direction)
        self.is_open = self.works = True

    def call(self, what: str, *words: object) -> int:
        is_passive = what in ("dc", "abandon") or (what == "stop" and words != ("HOLD",))
        if is_passive and what != "abandon":
            self.dead["done"] = 1
        try:
            if not (self.works or is_passive):
                raise OSError(_ENODEV)
            self.last[what] = call("motor", self.handle, what, *words)
        except OSError:
            if not OLD:
                self.works = False
                if not is_passive and what not in self.dead:
                    raise
                return self.dead.get(what, 0)
        return self.last.get(what, 0)


_PORTS: dict = {}


class Motor:
    def __init__(self, port: object, positive_direction: object = _CLOCKWISE) -> None:
        name = name_of("Port", port)
        self._port = _Port(name) if OLD else _PORTS.setdefault(name, _Port(name))
        self._port.open(name_of("Direction", positive_direction))
        self._call = self._port.call
        self.control = Namespace(done=self._done, stalled=self.stalled, limits=self._limits)
        if not OLD:
            self.done, self.close = self._done, self._close
            self.load = lambda: self._call("load")

    def _close(self) -> None:
        self.stop()
        self._port.is_open = self._port.works = False

    def _limits(self, *, acceleration: float) -> None:
        if OLD and self._call("controlled"):
            raise OSError(_EPERM)
        self._call("acceleration", int(acceleration))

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
