//! Reading `world.toml`.

use synth_firmware_sim::scenario::World;
use synth_spec::Sources;

use crate::common::repo;

const FIXTURE: &str = include_str!("fixtures/world-1.toml");

/// The world, or its errors as a user sees them.
fn read(text: &str) -> Result<World, String> {
    let mut sources = Sources::default();
    let file = sources.add("world.toml".into(), text.into());
    World::read(&sources, file)
        .map_err(|errors| errors.iter().map(|error| error.render(&sources, false) + "\n").collect())
}

#[test]
fn the_examples_in_the_manual_are_worlds() {
    let manual = std::fs::read_to_string(repo("docs/worlds.md")).unwrap();
    let examples: Vec<_> = manual.split("```toml").skip(1).collect();
    assert_eq!(examples.len(), 5);
    for example in examples {
        read(example.split("```").next().unwrap()).unwrap();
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
