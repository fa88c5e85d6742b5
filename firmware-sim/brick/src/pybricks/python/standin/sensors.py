"""The sensors of `ev3devices`, `nxtdevices` and `pupdevices`. An object whose cable was pulled stays dead."""

from standin import OLD, Namespace, call
from standin.parameters import buttons, constant, name_of
from standin.tools import wait

_COLORS = ["NONE", "BLACK", "BLUE", "GREEN", "YELLOW", "RED", "WHITE", "BROWN"]
_REMOTE_BUTTONS = ["LEFT_UP", "LEFT_DOWN", "RIGHT_UP", "RIGHT_DOWN", "BEACON"]
# Those buttons as bits, for each code that the remote sends.
_REMOTE_CODES = [0, 1, 2, 4, 8, 5, 9, 6, 10, 16, 3, 12]
# For each colour sensor: the raw light that it last sent, when, and what the driver now has of it.
_MESSAGES: dict = {}


class _Sensor:
    # The driver, its first mode, and how many milliseconds a call blocks that changes the mode.
    _KIND = ("", "", 0)

    def __init__(self, port: object) -> None:
        driver, self._mode, self._delay = self._KIND
        self._handle = call("open-sensor", name_of("Port", port).lstrip("S"), driver)

    def _read(self, mode: str, index: int = 0) -> int:
        if mode != self._mode:
            wait(self._delay)
            self._mode = mode
        return call("sensor", self._handle, mode, index)


class _Touch(_Sensor):
    _KIND = ("lego-ev3-touch", "TOUCH", 0)

    def pressed(self) -> bool:
        return bool(self._read("TOUCH"))


class _Color(_Sensor):
    _KIND = ("lego-ev3-color", "COL-REFLECT", 30)

    def color(self) -> object:
        return constant("Color", _COLORS[self._read("COL-COLOR")])

    def reflection(self) -> int:
        return self._read("COL-REFLECT")

    def ambient(self) -> int:
        return self._read("COL-AMBIENT")

    def rgb(self) -> tuple:
        light = self._message()
        for part, (factor, offset) in enumerate([(258, 300), (280, 800), (523, 3700)]):
            light[part] = min(max((factor * light[part] - offset) // 1000, 0), 100)
        return tuple(light)

    def _message(self) -> list:
        """The raw light. On 4 it is the driver's own list, until the light changes or 100 ms have passed."""
        raw, now = [self._read("RGB-RAW", part) for part in range(3)], call("time")
        last = _MESSAGES.get(self._handle)
        if OLD or not last or last[0] != raw or now >= last[1] + 100:
            last = _MESSAGES[self._handle] = raw, now, raw[:]
        return last[2]


class _Lump(_Color):
    """`LUMPDevice`, for the raw light of a colour sensor."""

    def read(self, mode: int) -> tuple:
        if mode != 4:
            raise ValueError("the simulator has only the mode RGB-RAW for a LUMPDevice")
        return tuple(self._message())


class _Ultrasonic(_Sensor):
    _KIND = ("lego-ev3-us", "US-DIST-CM", 0)

    def distance(self) -> int:
        return self._read("US-DIST-CM")


class _Infrared(_Sensor):
    _KIND = ("lego-ev3-ir", "IR-PROX", 1100)

    def distance(self) -> int:
        return self._read("IR-PROX")

    def beacon(self, channel: int) -> tuple:
        heading, distance = [self._read("IR-SEEK", 2 * _index(channel) + offset) for offset in (0, 1)]
        return (None, None) if distance == -128 else (distance, 3 * heading)

    def buttons(self, channel: int):
        return buttons(_REMOTE_BUTTONS, _REMOTE_CODES[self._read("IR-REMOTE", _index(channel))])


def _index(channel: int) -> int:
    if not 1 <= channel <= 4:
        raise ValueError
    return channel - 1


class _Gyro(_Sensor):
    _KIND = ("lego-ev3-gyro", "GYRO-ANG", 0)

    def angle(self) -> int:
        return self._read("GYRO-ANG")

    def speed(self) -> int:
        return self._read("GYRO-RATE")


class _NxtTouch(_Touch):
    _KIND = ("lego-nxt-touch", "TOUCH", 0)


class _NxtLight(_Sensor):
    _KIND = ("lego-nxt-light", "REFLECT", 20 if OLD else 0)

    def _percent(self, mode: str) -> float:
        return self._read(mode) // 10 if OLD else self._read(mode) / 10

    def reflection(self) -> float:
        return self._percent("REFLECT")

    def ambient(self) -> float:
        return self._percent("AMBIENT")


class _NxtUltrasonic(_Sensor):
    _KIND = ("lego-nxt-us", "US-DIST-CM", 0)
    _free_at = 0

    def distance(self) -> int:
        # Pybricks 4 asks the sensor itself, and no more often than every 100 ms.
        if not OLD:
            while call("time") < self._free_at:
                wait(self._free_at - call("time"))
            self._free_at = call("time") + 100
        return 10 * self._read("US-DIST-CM")


class _Force(_Touch):
    _KIND = ("spike-force", "TOUCH", 0)


class _HubUltrasonic(_Ultrasonic):
    _KIND = ("spike-ultrasonic", "US-DIST-CM", 0)


class _HubColor(_Sensor):
    """Colour and reflection come from one mode. Black is no colour until it is asked for."""

    _KIND = ("spike-color", "COL-COLOR", 30)
    _detectable = ("RED", "YELLOW", "GREEN", "BLUE", "WHITE", "NONE")  # type: tuple[str, ...]

    def detectable_colors(self, colors: list) -> None:
        self._detectable = tuple([name_of("Color", color) for color in colors])

    def color(self) -> object:
        name = _COLORS[self._read("COL-COLOR")]
        return constant("Color", name if name in self._detectable else "NONE")

    def hsv(self) -> object:
        hue, saturation, value = [self._read("COL-COLOR", 3 + part) for part in range(3)]
        return Namespace(h=hue, s=saturation, v=value)

    def reflection(self) -> int:
        return self._read("COL-COLOR", 1)

    def ambient(self) -> float:
        return float(self._read("COL-AMBIENT"))


EV3 = {
    "TouchSensor": _Touch,
    "ColorSensor": _Color,
    "UltrasonicSensor": _Ultrasonic,
    "InfraredSensor": _Infrared,
    "GyroSensor": _Gyro,
}
NXT = {"TouchSensor": _NxtTouch, "LightSensor": _NxtLight, "UltrasonicSensor": _NxtUltrasonic}
IO = {"LUMPDevice": _Lump}
POWERED_UP = {"ForceSensor": _Force, "ColorSensor": _HubColor, "UltrasonicSensor": _HubUltrasonic}
