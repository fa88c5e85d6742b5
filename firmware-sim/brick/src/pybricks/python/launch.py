"""Starts the program in main.py with its trace switched on, as the firmware would."""

from standin import OLD, builtin

builtin.install()

try:
    __import__("main").run(trace=True)
except SystemExit:
    if OLD:
        raise
    print("The program was stopped (SystemExit).")
