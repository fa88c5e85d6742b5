//! The fixed words that are offered, and what is said of them.

use super::Completion;

pub(super) const FOLDS: [&str; 6] = ["all", "any", "sum", "prod", "min", "max"];

/// The named arguments of an action. Those of anything else are a reading's.
pub(super) fn keys(call: &str) -> &'static [&'static str] {
    match call {
        "straight" | "move_to" | "move_by" => &["speed", "then", "torque"],
        "turn" => &["radius", "speed", "then", "torque"],
        "drive" => &["steer", "torque"],
        "steer" => &["drive", "torque"],
        "follow" => &["target", "gain", "drive", "damping"],
        "run" => &["torque", "zero"],
        "led" => &["side"],
        "tone" => &["ms"],
        "tune" => &["tempo"],
        "balance" => &["drive", "turn"],
        "stop" | "zero" | "text" | "picture" => &[],
        _ => &["hysteresis", "debounce_ms", "modulo"],
    }
}

/// Keywords that start a declaration or a statement, with an example and what they are for.
const EXPLAINED: [(&str, &str, &str); 20] = [
    ("import", "import \"synth:wiring\"", "Brings in the robot's devices, patterns, or a file."),
    ("env", "env boolean call;", "Declares an input, which the world sets."),
    ("sys", "sys {STOP, UP} motor;", "Declares an output, which the controller sets."),
    ("aux", "aux Int(0..3) laps;", "Declares a variable that the controller remembers."),
    ("define", "define near := sonar.distance_mm < 200;", "Gives an expression a name."),
    ("asm", "asm leaves: GF !person;", "An assumption: what the world will do."),
    ("gar", "gar careful: alw person -> !base.moving;", "A guarantee: what the robot must do."),
    ("task", "task fetch when button.center { … }", "What the robot does, step by step."),
    ("part", "part deliver(mm) { … }", "Statements that tasks can call."),
    ("wait", "wait 5 s;", "Waits until a condition holds, or for a time."),
    ("until", "until c { … }", "Runs the block, and cancels it as soon as the condition holds."),
    ("if", "if c { … } else { … }", "Tests the condition once."),
    ("repeat", "repeat 3 { … }", "Runs the block so many times, or for ever."),
    ("while", "while c { … }", "Tests the condition before each pass."),
    ("whenever", "whenever c { … } else { … }", "Keeps running the first branch that applies."),
    ("together", "together { a; b; }", "Runs its statements side by side."),
    ("either", "either { … } or { … }", "Runs one of the blocks. Synthesis chooses which."),
    ("any order", "any order { a; b; }", "Runs each statement. Synthesis chooses the order."),
    ("var", "var colour = eye.color;", "Remembers a value to the end of the block."),
    ("type", "type Floor = Int(1..3);", "Gives a type a name."),
];

pub(super) fn explained(keyword: Completion) -> Completion {
    match EXPLAINED.iter().find(|it| it.0 == keyword.text) {
        Some(&(_, example, help)) => {
            Completion { detail: example.to_owned(), help: help.to_owned(), ..keyword }
        }
        None => keyword,
    }
}
