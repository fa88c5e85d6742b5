"""Starts the program in main.py with its trace switched on."""

import main  # type: ignore[import-not-found]

main.run(trace=True)
