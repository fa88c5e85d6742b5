//! The files of each target, as names and texts.

use askama::Template;
use synth_wiring::{Primitive, Program, Recovery, Robot};

use crate::controller::{Controller, Kind};
use crate::drivers::{self, Needs};

type Files = Vec<(&'static str, String)>;

/// Fills in the template at `path` with the variables named.
macro_rules! render {
    ($path:literal, $($name:ident: $type:ty),+) => {{
        #[derive(Template)]
        #[template(path = $path, escape = "none")]
        struct File<'a> { $($name: $type),+ }
        format!("{}\n", File { $($name),+ })
    }};
}

/// The files of the ev3dev program that are the same for every robot.
macro_rules! runtime {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../templates/ev3dev/", $name)))),+] };
}

fn c_controller(controller: &Controller) -> Files {
    vec![
        ("controller.h", render!("c/controller.h", controller: &'a Controller)),
        ("controller.c", render!("c/controller.c", controller: &'a Controller)),
    ]
}

/// The `python` target. `inputs` and `outputs` are the identifiers of the controller's variables.
pub fn python(controller: &Controller, inputs: &[String], outputs: &[String]) -> Files {
    let has_enum = controller.variables().any(|variable| variable.kind == Kind::Enum);
    let text = render!(
        "python/controller.py.in",
        controller: &'a Controller,
        inputs: &'a [String],
        outputs: &'a [String],
        has_enum: bool
    );
    vec![("controller.py", text)]
}

/// The `c` target.
pub fn c(controller: &Controller) -> Files {
    let mut files = c_controller(controller);
    files.push(("main.c", render!("c/main.c", controller: &'a Controller)));
    files
}

/// The `rust` target.
pub fn rust(controller: &Controller) -> Files {
    vec![("controller.rs", render!("rust/controller.rs.in", controller: &'a Controller))]
}

/// The sources of the ev3dev target. `program` is made from `robot`.
pub fn ev3dev_sources(controller: &Controller, robot: &Robot, program: &Program) -> Files {
    let mut files = c_controller(controller);
    files.extend([
        ("hooks.h", render!("ev3dev/hooks.h", controller: &'a Controller, robot: &'a Robot)),
        (
            "robot.c",
            render!("ev3dev/robot.c", controller: &'a Controller, robot: &'a Robot, program: &'a Program),
        ),
        ("wiring.c", render!("ev3dev/wiring.c", controller: &'a Controller, program: &'a Program)),
    ]);
    let banner = render!("c/banner", controller: &'a Controller);
    let runtime = runtime!(
        "runtime.h",
        "guard.c",
        "main.c",
        "motors.c",
        "panel.c",
        "sensors.c",
        "system.c",
        "trace.c"
    );
    files.extend(runtime.map(|(name, text)| (name, format!("{banner}\n{text}"))));
    files
}

/// The Pybricks target's `main.py`. `program` is made from `robot`, and `hooks` is the user's `hooks.py`.
pub fn pybricks_program(
    controller: &Controller,
    robot: &Robot,
    program: &Program,
    hooks: Option<&str>,
) -> String {
    let needs = &Needs::new(robot, program);
    let text = render!(
        "pybricks/main.py.in",
        controller: &'a Controller,
        robot: &'a Robot,
        program: &'a Program,
        needs: &'a Needs<'a>,
        hooks: Option<&'a str>
    );
    // A checkout on Windows may have given the templates line ends that break the `#!` line.
    text.replace("\r\n", "\n")
}
