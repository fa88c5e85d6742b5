"""The brick's own buttons, light, speaker and screen."""

from pybricks import call
from pybricks.parameters import Button
from pybricks.tools import wait

_BUTTONS = (Button.UP, Button.DOWN, Button.LEFT, Button.RIGHT, Button.CENTER)


class _Buttons:
    def pressed(self) -> "set[str]":
        down = call("buttons")
        return {button for bit, button in enumerate(_BUTTONS) if down >> bit & 1}


class _Light:
    def on(self, color: str) -> None:
        call("light", color)

    def off(self) -> None:
        call("light", "none")


class _Speaker:
    def beep(self, frequency: int = 500, duration: int = 100) -> None:
        if duration > 0:
            wait(duration)


class _Screen:
    def clear(self) -> None:
        pass

    def print(self, *values: object, sep: str = " ", end: str = "\n") -> None:
        pass


class _Battery:
    def voltage(self) -> int:
        return 7800


class EV3Brick:
    def __init__(self) -> None:
        self.buttons = _Buttons()
        self.light = _Light()
        self.speaker = _Speaker()
        self.screen = _Screen()
        self.battery = _Battery()
