"""The part of Pybricks that the virtual brick offers. Each call is a line to it, and a line back."""

import sys


def call(*words: object) -> int:
    print("\x01" + " ".join(str(word) for word in words))
    answer = sys.stdin.readline().strip()
    if answer == "interrupt":
        raise KeyboardInterrupt
    if answer in ("stop", ""):
        raise SystemExit
    if answer.startswith("E"):
        raise OSError(int(answer[1:]))
    return int(answer)
