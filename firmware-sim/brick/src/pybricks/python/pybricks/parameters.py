"""Constants. Each is the word that the virtual brick knows it by."""


class Port:
    A, B, C, D = "A", "B", "C", "D"
    S1, S2, S3, S4 = "1", "2", "3", "4"


class Direction:
    CLOCKWISE, COUNTERCLOCKWISE = "normal", "inversed"


class Stop:
    COAST, BRAKE, HOLD = "coast", "brake", "hold"


class Button:
    UP, DOWN, LEFT, RIGHT, CENTER = "up", "down", "left", "right", "center"


class Color:
    NONE, BLACK, BLUE, GREEN = "none", "black", "blue", "green"
    YELLOW, RED, WHITE, BROWN, ORANGE = "yellow", "red", "white", "brown", "orange"
