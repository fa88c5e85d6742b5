"""Gives a program the modules and built-in functions of its platform, and no others."""

import builtins
import sys

from standin import (
    HUB,
    OLD,
    Namespace,
    ask,
    hubs,
    motor,
    parameters,
    remote,
    sensors,
    tools,
)

_import, _open = builtins.__import__, builtins.open

_MODULES: dict = {
    "pybricks.hubs": Namespace(**hubs.CLASSES),
    "pybricks.parameters": Namespace(**parameters.ENUMS),
    "pybricks.tools": Namespace(wait=tools.wait, StopWatch=tools.StopWatch),
}
if HUB == "ev3":
    _MODULES["pybricks.ev3devices"] = Namespace(Motor=motor.Motor, **sensors.EV3)
    _MODULES["pybricks.nxtdevices"] = Namespace(**sensors.NXT)
    _MODULES["pybricks.iodevices"] = Namespace(**sensors.IO)
else:
    _MODULES["pybricks.pupdevices"] = Namespace(Motor=motor.Motor, Remote=remote.Remote, **sensors.POWERED_UP)
# On 2.0 `pybricks` is a package. On 4 it is one built-in module among others, whose names have dots.
_MODULES["pybricks"] = Namespace(**{name[9:]: module for name, module in _MODULES.items() if OLD})
_STANDARD = ["builtins", "errno", "gc", "io", "json", "math", "micropython", "random", "select", "struct"]


def _import_module(name: str, scope=None, local=None, names=None, level: int = 0):
    if name in _MODULES:
        return _MODULES[name if names or not OLD else name.split(".")[0]]
    if name.startswith(("pybricks", "standin")) or not (OLD or name == "main" or name.lstrip("u") in _STANDARD):
        raise ImportError("no module named '" + name + "'")
    return _import(name, scope, local, names, level)


class _Attribute:
    """An open file of sysfs."""

    def __init__(self, path: str) -> None:
        self._index = ask("open", path[1:])

    def read(self, _size: int = -1) -> str:
        return ask("read", self._index) + "\n"

    def __enter__(self) -> "_Attribute":  # noqa: PYI034 - MicroPython has no typing.Self
        return self

    def _ignore(self, *_: object) -> None:
        pass

    seek = close = __exit__ = _ignore


def _open_file(path: str, *rest):
    if not OLD:
        raise OSError(2)
    return _Attribute(path) if path.startswith("/sys/") else _open(path, *rest)


def _list_folder(path: str):
    if not path.startswith("/sys/"):
        return _import("os").ilistdir(path)
    return [(name, 0, 0) for name in [".", ".."] + ask("list", path.strip("/")).split()]


def _missing(name: str):
    def fail(*_: object) -> None:
        raise NameError("name '" + name + "' isn't defined")

    return fail


def install() -> None:
    if OLD:
        os = _import("os")
        members = {name: getattr(os, name) for name in dir(os)}
        members["ilistdir"] = _list_folder
        _MODULES["uos"] = Namespace(**members)
    else:
        kept = ["implementation", "print_exception", "stderr", "stdout", "version", "version_info"]
        _MODULES["sys"] = _MODULES["usys"] = Namespace(**{name: getattr(sys, name) for name in kept})
        for name in ["filter", "frozenset", "property"] + (["memoryview"] if HUB == "technic" else []):
            setattr(builtins, name, _missing(name))
    builtins.__import__ = _import_module  # type: ignore[assignment]
    builtins.open = _open_file  # type: ignore[assignment]
