"""Constants. A call that is given one of the wrong type fails."""

from standin import HUB, OLD, Namespace


class _Constant:
    def __init__(self, kind: str, name: str) -> None:
        self._kind, self._name = kind, name

    def __repr__(self) -> str:
        return self._kind + "." + self._name


_PORTS = {"ev3": "A B C D S1 S2 S3 S4", "essential": "A B", "technic": "A B C D"}
_NAMES = {
    "Port": _PORTS.get(HUB, "A B C D E F"),
    "Direction": "CLOCKWISE COUNTERCLOCKWISE",
    "Stop": "COAST BRAKE HOLD",
    "Button": "UP DOWN LEFT RIGHT CENTER LEFT_UP LEFT_DOWN RIGHT_UP RIGHT_DOWN BEACON" + ("" if OLD else " BLUETOOTH"),
    "Color": "BLACK BLUE GREEN YELLOW RED WHITE BROWN ORANGE" + ("" if OLD else " NONE"),
}
if not OLD:
    _NAMES["Axis"] = "X Y Z"
    _NAMES["Side"] = "TOP BOTTOM FRONT BACK LEFT RIGHT"
    _NAMES["Button"] += " LEFT_PLUS LEFT_MINUS RIGHT_PLUS RIGHT_MINUS"
ENUMS: dict = {
    kind: Namespace(**{name: _Constant(kind, name) for name in names.split()}) for kind, names in _NAMES.items()
}


def constant(kind: str, name: str):
    """None if this version has no such constant, as 2.0 has no Color.NONE."""
    return getattr(ENUMS[kind], name, None)


def name_of(kind: str, value: object) -> str:
    if not isinstance(value, _Constant) or value._kind != kind:
        raise TypeError("expected a " + kind)
    return value._name


def buttons(names: "list[str]", bits: int):
    down = [constant("Button", name) for bit, name in enumerate(names) if bits >> bit & 1]
    return down if OLD else set(down)
