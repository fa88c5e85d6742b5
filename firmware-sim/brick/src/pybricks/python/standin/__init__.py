"""Stand-ins for the modules of Pybricks. Each call is a line to the virtual brick, and a line back.

The arguments of the interpreter are the version, 2 or 4, and the hub.
"""

import sys

OLD = sys.argv[1] == "2"
HUB = sys.argv[2]
_EXCEPTIONS = {
    "!KeyboardInterrupt": KeyboardInterrupt,
    "!SystemExit": SystemExit,
    "!ValueError": ValueError,
    "!RuntimeError": RuntimeError,
}


def ask(*words: object) -> str:
    print("\x01" + " ".join([str(word) for word in words]))
    answer = (sys.stdin.readline() or "!SystemExit").strip()
    if answer.startswith("!"):
        raise _EXCEPTIONS[answer] if answer in _EXCEPTIONS else OSError(int(answer[1:]))
    return answer


def call(*words: object) -> int:
    return int(ask(*words))


class Namespace:
    """An object with just these attributes."""

    def __init__(self, **members: object) -> None:
        for name, member in members.items():
            setattr(self, name, member)
