//! Reading `world.toml`.

use synth_firmware_sim::scenario::World;
use synth_spec::Sources;

use crate::common::{Folder, repo};

const FIXTURE: &str = include_str!("fixtures/world-1.toml");
/// Red and blue above, black and transparent below.
pub(crate) const PNG: &[u8] = include_bytes!("fixtures/mat.png");
/// The same with white for transparent, stored on its side as a camera would.
const JPEG: &[u8] = include_bytes!("fixtures/mat-turned.jpg");

/// The world, or its errors as a user sees them.
fn read(text: &str) -> Result<World, String> {
    read_as("world.toml", text)
}

fn read_as(name: &str, text: &str) -> Result<World, String> {
    let mut sources = Sources::default();
    let file = sources.add(name.into(), text.into());
    World::read(&sources, file).map_err(|errors| {
        errors.iter().map(|error| crate::common::as_proposed(error, &sources) + "\n").collect()
    })
}

#[test]
fn the_examples_in_the_manual_are_worlds() {
    let manual = std::fs::read_to_string(repo("docs/worlds.md")).unwrap();
    let examples: Vec<_> = manual.split("```toml").skip(1).collect();
    assert_eq!(examples.len(), 6);
    let name = repo("tests/robots/fixtures/world.toml").display().to_string();
    for example in examples {
        read_as(&name, example.split("```").next().unwrap()).unwrap();
    }
}

#[test]
fn each_mistake_is_shown_where_it_is() {
    let mistakes = [
        ("version = 1", ""),
        ("version = 1", "version = 2\nfuture = true"),
        ("per_turn = 36", "per_trun = 36"),
        ("per_turn = 36", ""),
        ("per_turn = 36", "per_turn = 0"),
        ("per_turn = 36", "per_turn = nan"),
        ("\"color\"", "\"colour\""),
        ("stops = [0, 100]", "stops = [100, 0]"),
        ("stops = [0, 100]", "stops = [20, 100]"),
        ("high = [50, 100]", "speed = [50, 100]"),
        ("on = \"arm\"", "on = \"ram\""),
        ("pressed = [90, 100]", ""),
        ("pressed = [90, 100]", "pressed = [90, 100]\nbeam = 5"),
        ("motor = \"D\"", "motor = \"A\""),
        ("motor = \"D\"", "motor = \"E\""),
        ("[sensors.4]", "[sensors.5]"),
        ("crate =", "arm ="),
        ("crate =", "\"big crate\" ="),
        ("crate =", "base ="),
        ("at = 100", "at = 900"),
        ("track = 120", ""),
        ("start = [300, 300]", "start = [20, 300]"),
        ("start = [300, 300]", "start = [300, 300, 0]"),
        ("size = [800, 800]", "size = [800, 800], radius = 400"),
        ("[zones]", "[lines.tape]\npoints = [[0, 0], [100, 0], [100, 900]]\nradius = 150\n[zones]"),
        ("[zones]", "[lines.tape]\npoints = [[0, 0], [0, 0]]\n[zones]"),
        ("[zones]", "[things.can]\nat = [300, 320]\n[zones]"),
        ("[zones]", "[grippers.hand]\njoint = 'arm'\nholds = [0, 100]\n[zones]"),
        (
            "[zones]",
            "[grippers.hand]\njoint = 'arm'\nholds = [9, 100]\narm = [{ length = 9 }]\n[zones]",
        ),
        ("[sensors.4]", "[sensors.A]"),
        ("[sensors.1]", "[sensors.hub]"),
        ("[zones]", "[table]\nat = [0, 0]\n[zones]"),
        ("[zones]", "[table]\nradius = 385\n[zones]"),
        ("[zones]", "[table]\nsize = [400, 400]\n[things.can]\nat = [600, 300]\n[zones]"),
        ("[zones]", "[opponents]\na.at = [600, 300]\nb.at = [620, 300]\n[zones]"),
        ("[zones]", "[opponents.foe]\nat = [600, 300]\nstrength = 50\n[zones]"),
        ("[zones]", "[colors]\norange = [28, 85]\n[zones]"),
        (
            "[zones]",
            "[colors]\norange = [28, 85, 62]\n[things.can]\nat = [600, 300]\ncolor = 'ornge'\n[zones]",
        ),
        ("[sensors.4]", "[sensors.4]\naxis = 'left'"),
    ];
    let shown = mistakes.map(|(right, wrong)| {
        assert!(FIXTURE.contains(right), "{right}");
        read(&FIXTURE.replacen(right, wrong, 1)).expect_err(wrong)
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn several_mistakes_are_shown_at_once() {
    let text = FIXTURE.replace("on = \"arm\"", "on = \"leg\"").replace("at = 100", "at = 900");
    assert_eq!(read(&text).unwrap_err().matches("error").count(), 2);
}

/// A robot that drives ahead while its sensor sees no black, in a world with these further lines.
pub(crate) fn rover(world: &str) -> Folder {
    let folder = Folder::with_spec("env boolean dark;\nsys boolean go;\ngar alw go <-> !dark;");
    folder.write(
        "robot.toml",
        "version = 1
        motors = { left = { port = 'B', type = 'large' }, right = { port = 'C', type = 'large' } }
        base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }
        sensors.eye = { port = 3, type = 'color' }
        inputs.dark = { read = 'eye.reflection', below = 8 }
        outputs.go = { safe = false, when.true.drive = 100, when.false.base = 'stop' }",
    );
    let body = "version = 1
motors = { B.type = 'large', C.type = 'large' }
base = { type = 'differential', left = 'B', right = 'C', track = 120, per_turn = 176, size = [160, 140], start = [300, 250] }
sensors.3 = { name = 'eye', type = 'color', on = 'base' }";
    folder.write("world.toml", format!("{body}\n{world}"));
    folder
}

/// Writes a scenario in which the robot is put at each of these places, and a condition then holds.
fn visits(folder: &Folder, places: &[([i32; 2], &str)]) {
    let mut text = format!("version = 1\nduration = {}\n", places.len());
    for (at, ([x, y], condition)) in places.iter().enumerate() {
        text += &format!("[[event]]\nat = {at}\nset = {{ base.x = {x}, base.y = {y} }}\n");
        text += &format!("[[expect]]\nfrom = {at}.01\nwithin = 0.01\nalways = '{condition}'\n");
    }
    folder.write("scenarios/visits.toml", text);
}

#[test]
fn a_picture_is_the_floor_the_right_way_up() {
    for (picture, corner) in [(PNG, "eye.color = green"), (JPEG, "eye.color = white")] {
        let folder =
            rover("room.floor = 'green'\nmat = { picture = 'art/mat', size = [2000, 1000] }");
        folder.write("art/mat", picture);
        let places = [
            ([400, 250], "eye.color = black & eye.reflect < 7"),
            ([500, 750], "eye.color = red & abs(eye.reflect - 68) < 2"),
            ([1500, 750], "eye.color = blue & abs(eye.reflect - 11) < 2"),
            ([1500, 250], corner),
            ([2100, 750], "eye.color = green & eye.reflect = 15"),
            ([500, 500], "eye.reflect > 20 & eye.reflect < 50"),
        ];
        visits(&folder, &places);
        folder.synth(&["sim", "."]).exits(0);
    }
}

#[test]
fn a_picture_that_cannot_be_used_is_refused_at_its_line() {
    let changed = |bytes: &[u8], at: usize, new: &[u8]| {
        [&bytes[..at], new, &bytes[at + new.len()..]].concat()
    };
    let frame = JPEG.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    // A header for 30000 by 20000 pixels, with its checksum.
    let huge =
        changed(PNG, 16, b"\x00\x00\x75\x30\x00\x00\x4e\x20\x08\x06\x00\x00\x00\xcf\x95\x0b\x89");
    let cases: [(&[u8], &str); 8] = [
        (b"", "is neither a PNG nor a JPEG"),
        (b"%PDF-1.7", "is neither a PNG nor a JPEG"),
        (&PNG[..PNG.len() - 30], "is damaged"),
        (&changed(PNG, 60, b"oops"), "is damaged"),
        (&JPEG[..JPEG.len() - 20], "is damaged"),
        (&JPEG[..100], "is damaged"),
        (&huge, "has 30000 by 20000 pixels, more than 50 million"),
        (&changed(JPEG, frame + 5, &[0xff; 4]), "has 65535 by 65535 pixels"),
    ];
    let folder = rover("mat = { picture = 'mat.png', size = [1000, 2000] }");
    visits(&folder, &[([0, 0], "true")]);
    let refused = |why: &str| {
        let err = folder.synth(&["sim", "."]).exits(2).err;
        assert!(err.contains(why) && err.contains("world.toml:5:"), "{why}: {err}");
    };
    refused("`mat.png` does not exist");
    for (bytes, why) in cases {
        folder.write("mat.png", bytes);
        refused(why);
    }
    folder.write("mat.png", PNG);
    refused("write `size = [2000, 1000]`");
    std::fs::File::create(folder.path("mat.png")).unwrap().set_len(51_000_000).unwrap();
    refused("is larger than 50 MB");
}

#[test]
fn a_slow_drive_squares_a_regulated_base_against_a_wall() {
    let folder = rover("room.size = [500, 500]");
    folder.write(
        "scenarios/squares.toml",
        "version = 1\nduration = 5\nstart.base.heading = 15
        expect = [{ finally = 'abs(base.heading) < 1 & base.x > 419 & base.collisions = 1' }]",
    );
    folder.synth(&["sim", "."]).exits(0);
}
