//! Walls that are met askew, edges, and opponents.

use proptest::prelude::*;

use super::{ROVER, SCOUT, assert_near, number, put, run, world};
use crate::Quantity::{Bool, Name};
use crate::{Drive, Reading, World};

#[track_caller]
fn holds(world: &World, name: &str) -> bool {
    let Some(Bool(value)) = world.get(name) else { panic!("{name} is no truth value") };
    value
}

/// The base in the middle of a ring, facing an opponent with these further keys.
fn ring(keys: &str) -> World {
    begun(&format!("{SCOUT}table.radius = 385\n[opponents.foe]\nat = [250, 0]\n{keys}"))
}

fn begun(parts: &str) -> World {
    let mut world = world(parts);
    world.warm_up();
    world
}

#[test]
fn driving_gently_against_a_wall_squares_a_base_up() {
    for (askew, duty) in [(25.0, 0.25), (-10.0, 0.25), (2.0, 0.25), (20.0, -0.25), (15.0, 1.0)] {
        let mut world = world(ROVER);
        put(&mut world, &[("base.heading", askew)]);
        run(&mut world, [duty; 2], 7000);
        assert_near(number(&world, "base.heading"), 0.0, 0.1);
        assert_near(number(&world, "base.x"), 500.0 + 450.0 * duty.signum(), 0.1);
        assert_near(number(&world, "sensor2.angle"), askew, 0.1);
        assert_eq!([0, 1].map(|port| world.shaft(port).speed), [0.0; 2], "{askew}");
        assert_eq!(number(&world, "base.collisions"), 1.0);
    }
}

#[test]
fn wheels_that_are_kept_in_step_skid_square_and_their_encoders_miss_it() {
    let mut world = world(ROVER);
    put(&mut world, &[("base.heading", 15.0), ("base.x", 900.0)]);
    for _ in 0..4000 {
        let ahead = 0.2 * (world.shaft(0).angle - world.shaft(1).angle);
        run(&mut world, [0.5 - ahead, 0.5 + ahead], 1);
    }
    assert_near(number(&world, "base.heading"), 0.0, 0.1);
    assert_near(world.shaft(0).angle, world.shaft(1).angle, 5.0);
}

#[test]
fn a_base_that_grazes_a_wall_slides_along_it() {
    let mut world = world(ROVER);
    put(&mut world, &[("base.heading", 70.0), ("base.x", 900.0), ("base.y", 100.0)]);
    run(&mut world, [0.5; 2], 2500);
    assert_near(number(&world, "base.heading"), 90.0, 1.0);
    assert!(number(&world, "base.y") > 600.0);
}

#[test]
fn a_base_falls_when_its_middle_passes_the_edge_and_can_be_put_back() {
    for table in ["radius = 300", "size = [600, 200], at = [0, 0]"] {
        let mut world = world(&format!("{SCOUT}table = {{ {table} }}"));
        put(&mut world, &[("base.x", 299.99)]);
        assert_near(number(&world, "sensor1.reflect"), 42.5, 0.5);
        assert!(!holds(&world, "base.fallen"));
        run(&mut world, [1.0; 2], 1000);
        assert!(holds(&world, "base.fallen") && world.shaft(0).speed > 1000.0);
        assert_near(number(&world, "base.x"), 300.0, 1.0);
        assert!(matches!(world.reading(0), Some(Reading::Color { color: 0, reflect: 0, .. })));
        put(&mut world, &[("base.x", 0.0)]);
        run(&mut world, [1.0; 2], 100);
        assert!(!holds(&world, "base.fallen") && number(&world, "base.x") > 40.0);
    }
    assert_eq!(world(SCOUT).get("base.fallen"), None);
}

#[test]
fn a_thing_that_is_pushed_over_the_edge_is_gone() {
    let mut world = world(&format!("{SCOUT}table.radius = 300\nthings.can.at = [200, 0]"));
    while number(&world, "base.x") < 260.0 {
        assert_eq!(holds(&world, "can.fallen"), number(&world, "can.x") > 300.0);
        run(&mut world, [0.5; 2], 1);
    }
    assert!(holds(&world, "can.fallen") && !holds(&world, "base.fallen"));
    assert_near(number(&world, "can.x"), 300.0, 1.0);
    assert_eq!(number(&world, "sensor2.proximity"), 100.0);
}

#[test]
fn a_floor_sensor_sees_the_floor_beside_a_thing_and_a_level_one_sees_the_thing() {
    let can = "things.can = { at = [101, 0], radius = 50, color = 'black' }";
    for (place, color) in [
        ("at = [50, 0]", "white"),
        ("at = [60, 0]", "black"),
        ("at = [50, 0], facing = 0", "black"),
        ("facing = 0", "none"),
    ] {
        let scout = SCOUT.replacen("on = 'base'", &format!("on = 'base', {place}"), 1);
        let mut world = world(&format!("{scout}{can}"));
        run(&mut world, [0.5; 2], 500);
        assert_eq!(world.get("sensor1.color"), Some(Name(color.into())), "{place}");
    }
}

#[test]
fn an_opponent_waits_and_then_seeks_an_idle_robot_and_pushes_it_out() {
    for heading in [0.0, 90.0, 180.0] {
        let mut world = ring("wait = 1");
        put(&mut world, &[("base.heading", heading)]);
        (0..999).for_each(|_| world.step());
        assert_eq!((number(&world, "foe.x"), number(&world, "foe.heading")), (250.0, 0.0));
        (0..9000).for_each(|_| world.step());
        assert!(holds(&world, "base.fallen") && !holds(&world, "foe.fallen"), "{heading}");
        assert_eq!(number(&world, "base.collisions"), 0.0);
    }
}

#[test]
fn the_stronger_robot_wins_head_on() {
    for (strength, duty, loser, winner) in
        [(0.5, 0.8, "foe", "base"), (0.5, 0.2, "base", "foe"), (1.5, 1.0, "base", "foe")]
    {
        let mut world = ring(&format!("heading = 180\nstrength = {strength}"));
        assert_near(number(&world, "sensor2.proximity"), 180.0 / 7.0, 1e-6);
        let mut touched = false;
        for _ in 0..15_000 {
            run(&mut world, [duty; 2], 1);
            touched |= holds(&world, "foe.touching");
            if holds(&world, &format!("{loser}.fallen")) {
                break;
            }
        }
        let fallen = [loser, winner].map(|it| holds(&world, &format!("{it}.fallen")));
        assert_eq!((fallen, touched), ([true, false], true), "{strength}, {duty}");
    }
}

#[test]
fn an_opponent_that_sees_nobody_roams_and_turns_back_at_edges_and_walls() {
    for bounds in ["table.size = [900, 600]", "room.size = [900, 600]"] {
        let scout = SCOUT.replace("start = [0, 0]", "start = [60, 60]");
        let foe = "opponents.foe = { at = [450, 300], sight = 0, speed = 300 }";
        let mut world = begun(&format!("{scout}{bounds}\n{foe}"));
        let mut way = 0.0;
        for _ in 0..600 {
            let [x, y] = ["foe.x", "foe.y"].map(|it| number(&world, it));
            (0..100).for_each(|_| world.step());
            way += (number(&world, "foe.x") - x).hypot(number(&world, "foe.y") - y);
            assert!((0.0..900.0).contains(&x) && (0.0..600.0).contains(&y));
        }
        assert!(way > 9000.0, "{bounds}: {way}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_body_enters_another(
        duties in prop::collection::vec([-1.0..1.0, -1.0..1.0], 8),
        strength in 0.2..3.0,
    ) {
        let foes = format!("opponents = {{ a = {{ at = [300, 300], strength = {strength} }}, b.at = [300, 700] }}");
        let mut world = begun(&format!("{foes}{}", ROVER.replace("false", "true, heading = 30")));
        for [left, right] in duties {
            world.drive(0, Drive::Duty(left));
            world.drive(1, Drive::Duty(right));
            for _ in 0..700 {
                world.step();
                let (room, base) = (&world.body.room, world.body.base.as_ref().unwrap().body());
                prop_assert!(room.clearance(&base) > 0.0);
                for foe in &room.opponents {
                    let mut solids = room.solids().chain([&base]);
                    prop_assert!(solids.all(|it| it.signed_distance(foe.pose.at) > foe.radius - 0.5));
                }
            }
        }
    }
}
