//! What is read keeps its meaning, and can be run.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use synth_spec::{Diagnostic, Sources};

use crate::{Drive, Quantity, World};

fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn worlds() -> Vec<PathBuf> {
    let robots =
        repo("robots").read_dir().unwrap().flatten().map(|it| it.path().join("world.toml"));
    let mut worlds = Vec::from_iter(robots.filter(|world| world.exists()));
    worlds.sort();
    worlds
}

fn read(text: &str) -> Result<World, Vec<Diagnostic>> {
    let mut sources = Sources::default();
    let file = sources.add("world.toml".into(), text.into());
    World::read(&sources, file)
}

fn drive(world: &mut World, milliseconds: usize) {
    (0..4).for_each(|port| world.drive(port, Drive::Duty(0.2 + 0.1 * port as f64)));
    (0..milliseconds).for_each(|_| world.step());
}

#[test]
fn a_world_of_version_1_keeps_its_meaning() {
    let fixture = std::fs::read_to_string(repo("tests/robots/fixtures/world-1.toml")).unwrap();
    let mut world = read(&fixture).unwrap().seeded(7);
    drive(&mut world, 2000);
    let ports = (0..4).flat_map(|port| [world.describe_motor(port), world.describe_sensor(port)]);
    let quantities =
        world.quantities().into_iter().map(|(name, value)| format!("{name} = {value}"));
    insta::assert_snapshot!(ports.chain(quantities).collect::<Vec<_>>().join("\n"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_edited_world_is_refused_or_stays_finite(
        world in prop::sample::select(worlds()),
        place: prop::sample::Index,
        edit in prop::sample::select(&["0", "1", "-1", "1000000", "-1000000", "0.001", "inf", "[]", "'A'"][..]),
    ) {
        let mut text = std::fs::read_to_string(world).unwrap();
        let is_number = |at: &usize| text[*at..].starts_with(|c: char| c.is_ascii_digit());
        let numbers: Vec<_> = text.match_indices([' ', '[']).map(|(at, _)| at + 1).filter(is_number).collect();
        let start = *place.get(&numbers);
        let length = text[start..].find(|c: char| !c.is_ascii_digit() && c != '.').unwrap();
        text.replace_range(start..start + length, edit);
        if let Ok(mut world) = read(&text) {
            drive(&mut world, 300);
            for (name, value) in world.quantities() {
                prop_assert!(!matches!(value, Quantity::Number(number) if !number.is_finite()), "{name}");
            }
        }
    }
}
