//! Realizable specifications that grow with one number.

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Family {
    /// A car with a door serves latched calls, by floors
    Elevator,
    /// Clients share a slow resource through four-phase handshakes, by clients
    Arbiter,
    /// A robot's task with moves, waits, branches, loops and a rule, by statements
    Task,
}

const TASK_ROBOT: &str = r#"version = 1
motors.left = { port = "B", type = "large" }
motors.right = { port = "C", type = "large" }
motors.arm = { port = "A", type = "medium" }
sensors.eye = { port = 3, type = "color" }
sensors.sonar = { port = 4, type = "ultrasonic" }
base = { left = "left", right = "right", wheel_mm = 56, track_mm = 120 }
"#;

/// Ten statements, with numbers that differ from one leg to the next.
fn leg(number: usize) -> String {
    let (mm, degrees, ms) = (100 + 10 * number, 30 + number, 200 + 100 * (number % 5));
    format!(
        "  straight({mm});
  if eye.color = red {{ turn({degrees}); }} else {{ turn(-{degrees}); }}
  drive(100) until eye.color = black;
  repeat 2 {{ arm.move_by({degrees}); wait {ms} ms; }}
  straight(-{mm});
  led(green);
"
    )
}

impl Family {
    /// From the usual size to twenty times that.
    pub(crate) fn sizes(self) -> &'static [usize] {
        match self {
            Self::Elevator => &[3, 6, 12, 20, 30, 60],
            Self::Arbiter => &[4, 8, 16, 24, 40, 80],
            Self::Task => &[10, 20, 50, 100, 200],
        }
    }

    /// The `robot.toml` that its members need.
    pub(crate) fn robot(self) -> Option<&'static str> {
        matches!(self, Self::Task).then_some(TASK_ROBOT)
    }

    pub(crate) fn spec(self, size: usize) -> String {
        let last = size - 1;
        match self {
            Self::Elevator => format!(
                "spec Elevator
type Floor = Int(0..{last});
env boolean[{size}] button;
env Floor floor;
env boolean blocked;
env boolean arrived;
sys {{STOP, UP, DOWN}} motor;
sys boolean door;
sys boolean[{size}] lamp;

asm ini floor = 0;
asm G next(floor) = floor | motor = UP & next(floor) = floor + 1 | motor = DOWN & next(floor) = floor - 1;
asm GF !blocked;
asm G next(arrived) <-> next(floor) != floor;
asm GF motor = STOP | arrived;

gar ini motor = STOP & !door;
gar alw door -> motor = STOP;
gar alw (floor = 0 -> motor != DOWN) & (floor = {last} -> motor != UP);
gar G door & next(blocked) -> next(door);
gar dark{{Floor f}}: ini !lamp[f];
gar latch{{Floor f}}: G next(lamp[f]) <-> (lamp[f] | button[f]) & !(door & floor = f);
gar serve{{Floor f}}: GF !lamp[f];
"
            ),
            Self::Task => format!(
                "import \"synth:wiring\"
define person := sonar.distance_mm < 200;
task mission when button.center {{
{}}}
gar careful: alw person -> !motors.moving;
asm leaves: GF !person;
asm lines: GF eye.color = black;
",
                String::from_iter((0..size.div_ceil(10)).map(leg))
            ),
            Self::Arbiter => format!(
                "spec Arbiter
type Client = Int(0..{last});
env boolean[{size}] request;
env boolean ready;
sys boolean[{size}] grant;
sys Client owner;

asm quiet{{Client c}}: ini !request[c];
asm wait{{Client c}}: G request[c] != grant[c] -> next(request[c]) = request[c];
asm release{{Client c}}: GF !(request[c] & grant[c]);
asm GF ready;

gar idle{{Client c}}: ini !grant[c];
gar exclusive{{Client c}}: alw grant[c] -> owner = c;
gar hold{{Client c}}: G request[c] = grant[c] -> next(grant[c]) = grant[c];
gar whenReady{{Client c}}: G !grant[c] & next(grant[c]) -> next(ready);
gar answer{{Client c}}: GF request[c] = grant[c];
"
            ),
        }
    }
}
