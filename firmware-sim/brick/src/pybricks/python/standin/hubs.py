"""The brick or hub itself, with just the parts that it has."""

from standin import HUB, OLD, Namespace, ask, call
from standin.parameters import buttons, constant, name_of
from standin.tools import wait

_BUTTONS = ["UP", "DOWN", "LEFT", "RIGHT", "CENTER", "BLUETOOTH"]
# Those that this hub has, as bits.
_FITTED = {"ev3": 0b011111, "prime": 0b111100, "inventor": 0b111100}.get(HUB, 0b010000)


def _set_stop_button(button) -> None:
    names = []
    if button and HUB in ("essential", "technic"):
        names = ["CENTER"]
    elif button:
        names = [name_of("Button", it) for it in (button if isinstance(button, (list, tuple, set)) else [button])]
    call("stop-buttons", *names)


def _beep(frequency: int = 500, duration: int = 100) -> None:
    lowest, highest = 100 if OLD else 64, 10000 if HUB == "ev3" else 24000
    call("beep", min(max(int(frequency), lowest), highest) if frequency else 0)
    if duration > 0:
        wait(duration)
    if duration >= 0:
        call("beep", 0)


class _Screen:
    def __init__(self) -> None:
        self._text = ""

    def clear(self) -> None:
        self._text = ""
        ask("screen")

    def draw_text(self, x: int, y: int, text: str) -> None:
        self.print(text)

    def draw_box(self, x1: int, y1: int, x2: int, y2: int, r: int = 0, fill: bool = False) -> None:
        """Its corners are always square."""
        edges = [(x1, y1, x2, y1), (x1, y2, x2, y2), (x1, y1, x1, y2), (x2, y1, x2, y2)]
        for corners in [(x1, y1, x2, y2)] if fill else edges:
            call("box", *[int(it) for it in corners])

    def print(self, *values: object, sep: str = " ", end: str = "\n") -> None:
        self._text += sep.join([str(value) for value in values]) + end
        ask("screen", self._text.rstrip("\n").replace("\n", "\x02"))


class _Display:
    """Five lights by five."""

    def off(self) -> None:
        ask("screen")

    def char(self, char: str) -> None:
        if len(char) != 1 or not " " <= char <= "~":
            raise ValueError
        ask("screen", char)

    def icon(self, icon: "list[list[int]]") -> None:
        if not all(isinstance(it, (list, tuple)) for it in [icon] + list(icon)):
            raise TypeError("object isn't a tuple or list")
        if [len(row) for row in icon] != [5] * 5:
            raise ValueError
        ask("icon", "/".join(["".join(["#" if it > 0 else "." for it in row]) for row in icon]))

    def number(self, number: int) -> None:
        ask("screen", ">" if number > 99 else "<" if number < -99 else int(number))

    def text(self, text: str, on: int = 500, off: int = 50) -> None:
        for char in text:
            self.char(char)
            wait(on)
            self.off()
            wait(off)


class _Imu:
    """A hub that the world gives no gyro lies still."""

    def _read(self, index: int) -> float:
        try:
            return float(call("sensor", call("open-sensor", "hub", "spike-gyro"), "GYRO-G&A", index))
        except OSError:
            return 0.0

    def ready(self) -> bool:
        return bool(call("imu-ready"))

    def heading(self) -> float:
        return self._read(0) + call("imu-drift")

    def rotation(self, axis: object) -> float:
        # Unlike the heading, this and the rate are positive anticlockwise.
        return -self._read(2 + 2 * "XYZ".index(name_of("Axis", axis))) - call("imu-drift")

    def angular_velocity(self, axis: object) -> float:
        return -self._read(3 + 2 * "XYZ".index(name_of("Axis", axis)))

    def up(self) -> object:
        return constant("Side", ["TOP", "BOTTOM", "FRONT", "BACK", "LEFT", "RIGHT"][int(self._read(8))])


class _Hub:
    def __init__(self) -> None:
        self.battery = Namespace(voltage=lambda: call("battery"))
        self.buttons = Namespace(pressed=lambda: buttons(_BUTTONS, call("buttons") & _FITTED))
        self.light = Namespace(
            on=lambda color: call("light", name_of("Color", color)), off=lambda: call("light", "NONE")
        )
        if HUB == "ev3":
            self.screen = _Screen()
        else:
            self.imu = _Imu()
            self.system = Namespace(set_stop_button=_set_stop_button)
        if HUB in ("prime", "inventor"):
            self.display = _Display()
        if HUB in ("ev3", "prime", "inventor"):
            self.speaker = Namespace(beep=_beep)


_NAMES = {"ev3": ["EV3Brick"], "essential": ["EssentialHub"], "technic": ["TechnicHub"]}
CLASSES = {name: _Hub for name in _NAMES.get(HUB, ["PrimeHub", "InventorHub"])}
