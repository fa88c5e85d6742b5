"""Motors and sensors. An object whose cable was pulled stays dead, as on Pybricks 2.0."""

from pybricks import call
from pybricks.parameters import Color, Direction, Stop
from pybricks.tools import wait as _wait

_COLORS = (
    Color.NONE,
    Color.BLACK,
    Color.BLUE,
    Color.GREEN,
    Color.YELLOW,
    Color.RED,
    Color.WHITE,
    Color.BROWN,
)


class Motor:
    def __init__(self, port: str, positive_direction: str = Direction.CLOCKWISE) -> None:
        self._handle = call("open-motor", port, positive_direction)
        self.control = self

    def _call(self, *words: object) -> int:
        return call("motor", self._handle, *words)

    def _finish(self, wait: bool) -> None:
        while wait and not self.done():
            _wait(5)

    def angle(self) -> int:
        return self._call("angle")

    def speed(self) -> int:
        return self._call("speed")

    def done(self) -> bool:
        return not self._call("running")

    def stalled(self) -> bool:
        return bool(self._call("stalled"))

    def reset_angle(self, angle: float) -> None:
        self._call("reset-angle", int(angle))

    def stop(self) -> None:
        self._call("stop", Stop.COAST)

    def brake(self) -> None:
        self._call("stop", Stop.BRAKE)

    def hold(self) -> None:
        self._call("stop", Stop.HOLD)

    def dc(self, duty: float) -> None:
        self._call("dc", int(duty))

    def run(self, speed: float) -> None:
        self.run_time(speed, 2**30, Stop.COAST, False)

    def run_time(self, speed: float, time: float, then: str = Stop.HOLD, wait: bool = True) -> None:
        self._call("run-time", int(speed), int(time), then)
        self._finish(wait)

    def run_target(self, speed: float, target_angle: float, then: str = Stop.HOLD, wait: bool = True) -> None:
        self._call("run-target", int(speed), int(target_angle), then)
        self._finish(wait)

    def run_angle(self, speed: float, rotation_angle: float, then: str = Stop.HOLD, wait: bool = True) -> None:
        self.run_target(speed, self.angle() + (rotation_angle if speed >= 0 else -rotation_angle), then, wait)


class _Sensor:
    def __init__(self, port: str, mode: str) -> None:
        self._handle = call("open-sensor", port, mode)

    def _read(self, mode: str) -> int:
        return call("sensor", self._handle, mode)


class TouchSensor(_Sensor):
    def __init__(self, port: str) -> None:
        super().__init__(port, "TOUCH")

    def pressed(self) -> bool:
        return bool(self._read("TOUCH"))


class ColorSensor(_Sensor):
    def __init__(self, port: str) -> None:
        super().__init__(port, "COL-REFLECT")

    def color(self) -> str:
        return _COLORS[self._read("COL-COLOR")]

    def reflection(self) -> int:
        return self._read("COL-REFLECT")

    def ambient(self) -> int:
        return self._read("COL-AMBIENT")


class UltrasonicSensor(_Sensor):
    def __init__(self, port: str) -> None:
        super().__init__(port, "US-DIST-CM")

    def distance(self) -> int:
        return self._read("US-DIST-CM")


class InfraredSensor(_Sensor):
    def __init__(self, port: str) -> None:
        super().__init__(port, "IR-PROX")

    def distance(self) -> int:
        return self._read("IR-PROX")


class GyroSensor(_Sensor):
    def __init__(self, port: str) -> None:
        super().__init__(port, "GYRO-ANG")

    def angle(self) -> int:
        return self._read("GYRO-ANG")

    def speed(self) -> int:
        return self._read("GYRO-RATE")
