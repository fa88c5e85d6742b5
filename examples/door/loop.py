"""A control loop around the module that `synth build . --target python` writes.

Run it with `PYTHONPATH=build/python python3 loop.py`, or `MICROPYPATH=build/python micropython loop.py`.
"""

import time

from controller import Controller, Refusal

# In a real loop these come from sensors: is the button pressed, and is the doorway blocked?
READINGS = [(True, False), (False, True), (False, False)]

controller = Controller()
try:
    for button, blocked in READINGS:
        outputs = controller.step(button=button, blocked=blocked)
        print("opening" if outputs.door == "OPEN" else "shutting")
        time.sleep(0.02)
except Refusal as refusal:
    print("stopping:", refusal)
