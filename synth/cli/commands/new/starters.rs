//! The robots of `robots/`, inside the binary. A test checks that no file of theirs is missing here.

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Starter {
    /// Three floors, a door and an emergency stop
    Elevator,
    /// Sorts pieces from a belt into bins by colour
    Colorsort,
    /// Walks round obstacles to a finish line
    Humanoid,
    /// Finds a gap along the kerb, and parks in it
    Pcar,
    /// Balances on two wheels, and obeys coloured cards
    Gyro,
    /// Overtakes, and parks along the kerb or in a bay
    Selfparkingcar,
    /// Follows a curved line, waits for obstacles, and stops at red
    Linefollower,
    /// Homes from any angle, and carries parts between two stations
    Arm,
    /// A competition mission: drives out, fetches a crate, and pauses for people
    Mission,
    /// The same mission on a SPIKE Prime hub
    SpikeMission,
    /// Looks for its opponent, and pushes it out of the ring
    Sumo,
    /// Has moods, likes food and pats, and falls asleep
    Puppy,
    /// Follows a line on a SPIKE Prime hub, and delivers blocks by their colour
    Courier,
}

/// A robot's files, given its name and those of its scenarios.
macro_rules! files {
    ($robot:literal: $($scenario:literal),+) => {
        &[
            files!($robot, concat!($robot, ".spectra")),
            files!($robot, "robot.toml"),
            files!($robot, "world.toml"),
            files!($robot, "README.md"),
            $(files!($robot, concat!("scenarios/", $scenario, ".toml"))),+
        ]
    };
    ($robot:literal, $path:expr) => {
        ($path, include_str!(concat!("../../../../robots/", $robot, "/", $path)))
    };
}

impl Starter {
    /// Each file's path within the robot's folder, and its text.
    pub(super) fn files(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Elevator => {
                files!("elevator": "bouncing", "emergency", "jammed", "killed", "obstructed", "serves", "slipping", "unplugged")
            }
            Self::Colorsort => files!("colorsort": "jammed", "operator", "sorts", "stolen"),
            Self::Humanoid => files!("humanoid": "cornered", "detour", "nudged"),
            Self::Pcar => files!("pcar": "bollard", "parks", "pedestrian"),
            Self::Gyro => files!("gyro": "cards", "late", "pushed", "roams"),
            Self::Selfparkingcar => {
                files!("selfparkingcar": "bay", "kerb", "pedestrian", "traffic")
            }
            Self::Linefollower => files!("linefollower": "course", "nudged", "obstacle"),
            Self::Arm => files!("arm": "blocked", "carries", "far", "near", "paused"),
            Self::Mission => files!("mission": "blocked", "person", "run"),
            Self::SpikeMission => files!("spike-mission": "blocked", "person", "run"),
            Self::Sumo => files!("sumo": "bout", "pinned", "shoved", "timeout"),
            Self::Puppy => files!("puppy": "day", "hand", "held"),
            Self::Courier => files!("courier": "held", "paused", "two"),
        }
    }
}
