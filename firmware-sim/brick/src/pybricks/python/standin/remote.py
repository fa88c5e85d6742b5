"""The Powered Up remote."""

from standin import Namespace, call
from standin.parameters import buttons
from standin.tools import wait

_BUTTONS = ["LEFT_PLUS", "LEFT", "LEFT_MINUS", "RIGHT_PLUS", "RIGHT", "RIGHT_MINUS", "CENTER"]
_ETIMEDOUT = 110


class Remote:
    def __init__(self, name: "str | None" = None, timeout: "int | None" = 10000) -> None:
        if name is not None and len(name.encode()) > 14:
            raise ValueError("Name too long")
        link, waited = call("connect-remote"), 0
        while not link:
            if timeout is not None and waited >= timeout:
                raise OSError(_ETIMEDOUT)
            wait(100)
            link, waited = call("connect-remote"), waited + 100
        self.buttons = Namespace(pressed=lambda: buttons(_BUTTONS, call("remote", link)))
