//! Each kind of part does what docs/worlds.md says.

mod pushing;

use synth_spec::Sources;

use super::Quantity::{Bool, Name, Number};
use super::{Drive, Light, MotorKind, Reading, Remote, SensorKind, World};

const MOTORS: &str =
    "version = 1\nmotors = { A.type = 'large', B.type = 'large', C.type = 'large' }\n";
const LIFT: &str = "
    [joints.car]
    motor = 'A'
    per_turn = 36
    stops = [0, 100]
    marks = { floor = { 1 = [0, 5], 2 = [95, 100] }, high = [50, 100], half.low = [0, 50] }
    [sensors]
    1 = { type = 'touch', on = 'car', pressed = [100, 100], delay_ms = 50 }
    2 = { type = 'color', on = 'car', sees.red = [[0, 5], [95, 100]], background = 'black' }
    3 = { type = 'ultrasonic', on = 'car', at = 300, noise = 5 }";
const BELT: &str = "
    joints.kicker = { motor = 'B', per_turn = 60 }
    conveyor = { motor = 'A', per_turn = 100, length = 300, pieces = ['red', 'blue'] }
    sensors.1 = { type = 'color', on = 'conveyor', at = 100 }
    bins.side = { takes = ['red'], at = 150, when = { joint = 'kicker', within = [20, 60] } }
    bins.end = { takes = ['blue'] }";
const ROVER: &str = "
    room.size = [1000, 1000]
    sensors.1 = { type = 'ultrasonic', on = 'base', at = [50, 0] }
    sensors.2 = { type = 'gyro', on = 'base' }
    sensors.3 = { type = 'touch', on = 'base', at = [50, 0] }
    sensors.4 = { type = 'color', on = 'base' }
    zones.end = { at = [900, 500], size = [220, 200], color = 'red' }
    obstacles.crate = { at = [700, 500], size = [100, 100], present = false }
    [base]
    type = 'differential'
    left = 'A'
    right = 'B'
    track = 100
    per_turn = 180
    size = [100, 100]
    start = [500, 500]
";
const PENDULUM: &str = "[pendulum]\ngrams = 750\nheight = 100\ntilt = 2";

fn world(parts: &str) -> World {
    let mut sources = Sources::default();
    let file = sources.add("world.toml".into(), format!("{MOTORS}{parts}"));
    World::read(&sources, file).unwrap()
}

fn run(world: &mut World, duties: [f64; 2], milliseconds: usize) {
    world.drive(0, Drive::Duty(duties[0]));
    world.drive(1, Drive::Duty(duties[1]));
    (0..milliseconds).for_each(|_| world.step());
}

#[track_caller]
fn number(world: &World, name: &str) -> f64 {
    match world.get(name) {
        Some(Number(number)) => number,
        other => panic!("{name} is {other:?}"),
    }
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected} ± {tolerance}");
}

#[test]
fn a_motor_lags_and_then_reaches_its_rated_speed() {
    let mut world = World::bare([Some(MotorKind::Large), None, None, None], [None; 4]);
    run(&mut world, [1.0, 0.0], 60);
    assert_near(world.shaft(0).speed, 0.63 * 1050.0, 10.0);
    run(&mut world, [1.0, 0.0], 1000);
    assert_near(world.shaft(0).speed, 1050.0, 0.1);
}

#[test]
fn a_motor_coasts_further_than_it_brakes() {
    let [braked, coasted] = [Drive::Brake, Drive::Coast].map(|drive| {
        let mut world = world("");
        run(&mut world, [1.0, 0.0], 500);
        let before = world.shaft(0).angle;
        world.drive(0, drive);
        (0..1000).for_each(|_| world.step());
        assert_eq!(world.shaft(0).speed, 0.0);
        world.shaft(0).angle - before
    });
    assert!(braked > 0.0 && coasted > 2.0 * braked, "{braked}, {coasted}");
}

#[test]
fn a_jammed_motor_moves_nothing() {
    let mut world = world(LIFT);
    world.jam(0, true);
    run(&mut world, [1.0, 0.0], 500);
    assert_eq!((world.shaft(0).angle, number(&world, "car.position")), (0.0, 0.0));
}

#[test]
fn an_end_stop_stalls_the_motor() {
    let mut world = world(LIFT);
    run(&mut world, [1.0, 0.0], 2000);
    assert_near(world.shaft(0).angle, 1000.0, 1e-6);
    assert_eq!(world.shaft(0).speed, 0.0);
    assert_eq!((number(&world, "car.position"), number(&world, "car.bumps")), (100.0, 1.0));
}

#[test]
fn marks_and_sensors_follow_a_joint() {
    let mut world = world(LIFT);
    for (position, floor, high, half, color) in [
        (0.0, 1.0, false, "low", "red"),
        (60.0, 0.0, true, "none", "black"),
        (97.0, 2.0, true, "none", "red"),
    ] {
        world.set("car.position", &Number(position)).unwrap();
        assert_eq!(number(&world, "car.floor"), floor);
        assert_eq!(world.get("car.high"), Some(Bool(high)));
        assert_eq!(world.get("car.half"), Some(Name(half.into())));
        assert_eq!(world.get("sensor2.color"), Some(Name(color.into())));
        assert_eq!(number(&world, "sensor3.distance"), 300.0 - position);
    }
}

#[test]
fn the_words_of_a_quantity_are_known() {
    let (lift, rover) = (world(LIFT), world(ROVER));
    assert_eq!(lift.words("car.half"), Some(vec!["low", "none"]));
    assert_eq!(lift.words("car.floor"), None);
    assert_eq!(rover.words("base.zone"), Some(vec!["end", "none"]));
}

#[test]
fn a_reading_arrives_as_late_as_its_delay() {
    let mut world = world(LIFT);
    world.step();
    world.set("car.position", &Number(100.0)).unwrap();
    run(&mut world, [0.0; 2], 50);
    assert_eq!(world.reading(0), Some(Reading::Touch { pressed: false }));
    run(&mut world, [0.0; 2], 1);
    assert_eq!(world.reading(0), Some(Reading::Touch { pressed: true }));
}

#[test]
fn noise_has_its_stated_size_and_follows_the_seed() {
    let errors = |seed| {
        let mut world = world(LIFT).seeded(seed);
        let sample = |_| {
            run(&mut world, [0.0; 2], 20);
            let Some(Reading::Ultrasonic { millimetres }) = world.reading(2) else { panic!() };
            f64::from(millimetres - 300)
        };
        (0..1000).map(sample).collect::<Vec<_>>()
    };
    assert_eq!(errors(1), errors(1));
    assert_ne!(errors(1), errors(2));
    assert_near(
        (errors(1).iter().map(|error| error * error).sum::<f64>() / 1000.0).sqrt(),
        5.0,
        0.4,
    );
}

#[test]
fn a_forced_sensor_ignores_its_mount_until_released() {
    let mut world = world(LIFT);
    world.set("sensor2.color", &Name("green".into())).unwrap();
    assert!(matches!(world.reading(1), Some(Reading::Color { color: 3, .. })));
    world.set("sensor2.forced", &Bool(false)).unwrap();
    assert!(matches!(world.reading(1), Some(Reading::Color { color: 5, .. })));
}

#[test]
fn a_quantity_refuses_what_it_cannot_be() {
    let mut world = world(LIFT);
    for (name, value, reason) in [
        ("car.position", Number(101.0), "`car.position` is a number from 0 to 100, not `101`"),
        ("car.position", Number(f64::NAN), "`car.position` is a number from 0 to 100, not `NaN`"),
        ("car.floor", Number(1.0), "`car.floor` follows from the rest of the world"),
        ("sensor1.pressed", Number(1.0), "`sensor1.pressed` is true or false, not `1`"),
        ("sensor1.color", Name("red".into()), "the world has no `sensor1.color`"),
        ("base.x", Number(0.0), "the world has no `base.x`"),
    ] {
        let refusal = world.set(name, &value).unwrap_err();
        assert!(refusal.starts_with(reason), "{refusal}");
    }
}

#[test]
fn every_listed_quantity_can_be_looked_up() {
    let bare = World::bare([None; 4], [Some(SensorKind::Infrared), None, None, None]);
    for world in [world(LIFT), world(BELT), world(&format!("{ROVER}{PENDULUM}")), bare] {
        assert!(!world.quantities().is_empty());
        for (name, value) in world.quantities() {
            assert_eq!(world.get(&name), Some(value), "{name}");
        }
    }
}

#[test]
fn a_kicker_decides_which_bin_gets_a_piece() {
    let mut idle = world(BELT);
    run(&mut idle, [0.5, 0.0], 4000);
    assert_eq!(
        ["bins.end", "pieces.sorted", "pieces.misplaced"].map(|it| number(&idle, it)),
        [2.0, 1.0, 1.0]
    );

    let mut kicking = world(BELT);
    for _ in 0..4000 {
        match kicking.reading(0) {
            Some(Reading::Color { color: 5, .. }) => kicking.set("kicker.position", &Number(30.0)),
            Some(Reading::Color { color: 2, .. }) => kicking.set("kicker.position", &Number(0.0)),
            _ => Ok(()),
        }
        .unwrap();
        run(&mut kicking, [0.5, 0.0], 1);
    }
    assert_eq!(
        ["bins.side", "bins.end", "pieces.sorted"].map(|it| number(&kicking, it)),
        [1.0, 1.0, 2.0]
    );
}

#[test]
fn a_belt_that_runs_backwards_drops_its_piece_on_the_floor() {
    let mut world = world(BELT);
    run(&mut world, [-0.5, 0.0], 1000);
    assert_eq!(number(&world, "pieces.misplaced"), 2.0);
}

#[test]
fn a_wall_stops_a_base_and_counts_once_for_each_contact() {
    let mut world = world(ROVER);
    assert_eq!(world.reading(0), Some(Reading::Ultrasonic { millimetres: 450 }));
    run(&mut world, [1.0, 1.0], 2000);
    assert_near(number(&world, "base.x"), 950.0, 0.1);
    assert_eq!((number(&world, "base.collisions"), world.shaft(0).speed), (1.0, 0.0));
    assert_eq!(world.reading(2), Some(Reading::Touch { pressed: true }));
    assert_eq!(world.get("sensor4.color"), Some(Name("red".into())));
    assert_eq!(world.get("base.zone"), Some(Name("end".into())));
    run(&mut world, [-1.0, -1.0], 200);
    run(&mut world, [1.0, 1.0], 1000);
    assert_eq!(number(&world, "base.collisions"), 2.0);
}

#[test]
fn an_obstacle_that_appears_is_solid_at_once() {
    let mut world = world(ROVER);
    run(&mut world, [1.0, 1.0], 10);
    world.set("crate.present", &Bool(true)).unwrap();
    run(&mut world, [1.0, 1.0], 1000);
    assert_near(number(&world, "base.x"), 600.0, 0.1);
}

#[test]
fn a_base_spins_as_its_wheels_say_and_the_gyro_counts_clockwise() {
    let mut world = world(ROVER);
    run(&mut world, [-0.2, 0.2], 1000);
    let turned = (world.shaft(1).angle / 360.0 * 180.0 / 50.0).to_degrees();
    assert_near(number(&world, "base.heading"), turned, 1e-6);
    assert_near(number(&world, "sensor2.angle"), -turned, 1e-6);
}

#[test]
fn a_walker_waddles_but_gets_as_far_as_wheels_would() {
    let mut world = world(&ROVER.replace("differential", "walking"));
    let mut sway: f64 = 0.0;
    while world.shaft(0).angle < 720.0 {
        run(&mut world, [0.5, 0.5], 1);
        sway = sway.max(number(&world, "base.heading").abs());
    }
    assert!(sway > 2.0, "{sway}");
    assert_near(number(&world, "base.x"), 860.0, 3.0);
}

#[test]
fn a_steered_base_drives_a_circle() {
    let mut world = world(
        "joints.rack = { motor = 'B', per_turn = 90, start = 45 }
        [base]
        type = 'steered'
        drive = 'A'
        steering = 'rack'
        wheelbase = 150
        per_turn = 100
        size = [200, 100]
        start = [0, 0]",
    );
    for _ in 0..8 {
        run(&mut world, [1.0, 0.0], 400);
        assert_near(number(&world, "base.x").hypot(number(&world, "base.y") - 150.0), 150.0, 0.5);
    }
    assert!(number(&world, "base.travelled") > 800.0);
}

#[test]
fn a_pendulum_is_held_until_driven_and_then_falls() {
    let mut world = world(&format!("{ROVER}{PENDULUM}"));
    run(&mut world, [0.0; 2], 1000);
    assert_eq!(number(&world, "pendulum.tilt"), 2.0);
    run(&mut world, [0.01; 2], 1500);
    assert_eq!(number(&world, "pendulum.tilt"), 80.0);
    assert_eq!(world.get("pendulum.fallen"), Some(Bool(true)));
}

#[test]
fn driving_forward_tips_a_pendulum_back() {
    let mut world = world(&format!("{ROVER}{PENDULUM}"));
    run(&mut world, [1.0; 2], 150);
    assert!(number(&world, "pendulum.tilt") < -2.0);
}

#[test]
fn feedback_keeps_a_pendulum_up() {
    let mut world = world(&format!("{ROVER}{PENDULUM}"));
    for _ in 0..1000 {
        let (tilt, rate) = (number(&world, "pendulum.tilt"), number(&world, "pendulum.rate"));
        let wheel = world.shaft(0);
        let duty = 0.15 * tilt + 0.008 * rate + 0.0024 * wheel.angle + 0.0016 * wheel.speed;
        run(&mut world, [duty; 2], 10);
    }
    assert_near(number(&world, "pendulum.tilt"), 0.0, 1.5);
}

/// A base at the origin, with a light sensor on its axle.
const SCOUT: &str = "
    sensors.1 = { type = 'color', on = 'base' }
    sensors.2 = { type = 'infrared', on = 'base' }
    base = { type = 'differential', left = 'A', right = 'B', track = 100, per_turn = 180, size = [100, 100], start = [0, 0] }
";
const ARM: &str = "
    joints.claw = { motor = 'A', per_turn = 360, stops = [0, 90] }
    joints.table = { motor = 'B', per_turn = 360 }
    joints.elbow = { motor = 'C', per_turn = 360, start = -30 }
    things.part = { at = [173, 5], color = 'red' }
    zones.bin = { at = [0, 180], radius = 50 }
    sensors.1 = { type = 'color', on = 'hand' }
    sensors.2 = { type = 'touch', on = 'bin' }
    [grippers.hand]
    joint = 'claw'
    holds = [60, 90]
    height = 115
    arm = [{ turn = 'table' }, { tilt = 'elbow', length = 200 }]
";

#[track_caller]
fn put(world: &mut World, settings: &[(&str, f64)]) {
    settings.iter().for_each(|(name, value)| world.set(name, &Number(*value)).unwrap());
}

#[test]
fn reflection_grades_across_the_edge_of_a_line_and_colour_does_not() {
    let mut world = world(&format!("{SCOUT}lines.tape.points = [[-500, 0], [500, 0]]"));
    let seen = [0.0, 6.0, 10.0, 14.0, 18.0].map(|y| {
        put(&mut world, &[("base.y", y)]);
        (number(&world, "sensor1.reflect").round(), world.get("sensor1.color").unwrap().to_string())
    });
    let expected =
        [(5.0, "black"), (21.0, "black"), (45.0, "black"), (69.0, "white"), (85.0, "white")];
    assert_eq!(seen, expected.map(|(reflect, color)| (reflect, color.to_owned())));
}

#[test]
fn a_loop_with_the_largest_radius_is_a_circle() {
    let corners = "[[-300, -300], [300, -300], [300, 300], [-300, 300], [-300, -300]]";
    let mut world = world(&format!("{SCOUT}lines.ring = {{ points = {corners}, radius = 300 }}"));
    for degrees in (10..360).step_by(35).map(f64::from) {
        let (sin, cos) = degrees.to_radians().sin_cos();
        put(&mut world, &[("base.x", 300.0 * sin), ("base.y", -300.0 * cos)]);
        assert_near(number(&world, "ring.offset"), 0.0, 0.3);
        assert_near(number(&world, "ring.along"), 300.0 * degrees.to_radians(), 1.0);
    }
}

#[test]
fn later_paint_covers_earlier_paint_and_a_round_zone_is_round() {
    let line = "lines.tape.points = [[-500, 0], [500, 0]]\n";
    let zone = "zones.stop = { at = [0, 0], radius = 100, color = 'red' }\n";
    for (paint, color) in [([line, zone], "red"), ([zone, line], "black")] {
        let mut world = world(&format!("{SCOUT}{}", paint.concat()));
        assert_eq!(world.get("sensor1.color"), Some(Name(color.into())));
        put(&mut world, &[("base.x", 80.0), ("base.y", 80.0)]);
        assert_eq!(world.get("sensor1.color"), Some(Name("white".into())));
    }
}

#[test]
fn a_base_pushes_a_row_of_things_until_a_wall_stops_them() {
    let things = "things = { near = { at = [600, 500], radius = 20 }, far = { at = [700, 500], radius = 20 } }";
    let mut world = world(&format!("{things}{ROVER}"));
    assert_eq!(world.reading(0), Some(Reading::Ultrasonic { millimetres: 30 }));
    let raised = ROVER.replacen("at = [50, 0]", "at = [50, 0], height = 45", 1);
    assert_eq!(number(&self::world(&format!("{things}{raised}")), "sensor1.distance"), 450.0);
    run(&mut world, [1.0, 1.0], 2000);
    for (name, x) in [("base.x", 870.0), ("near.x", 940.0), ("far.x", 980.0)] {
        assert_near(number(&world, name), x, 0.1);
    }
    assert_eq!((number(&world, "base.collisions"), world.shaft(0).speed), (0.0, 0.0));
    assert_eq!(world.get("far.zone"), Some(Name("end".into())));
    assert_eq!(world.reading(2), Some(Reading::Touch { pressed: true }));
}

#[test]
fn a_claw_stalls_on_a_part_and_an_arm_carries_it_to_a_station() {
    let mut world = world(ARM);
    assert_eq!(world.get("sensor1.color"), Some(Name("red".into())));
    run(&mut world, [0.3, 0.0], 1000);
    assert_near(number(&world, "claw.position"), 60.0, 0.5);
    assert_eq!((world.shaft(0).speed, number(&world, "claw.bumps")), (0.0, 0.0));

    put(&mut world, &[("elbow.position", 0.0), ("table.position", 90.0)]);
    world.step();
    for (name, value) in [("part.x", 0.0), ("part.y", 200.0), ("part.height", 100.0)] {
        assert_near(number(&world, name), value, 1e-6);
    }
    assert_eq!(world.get("part.zone"), Some(Name("none".into())));

    put(&mut world, &[("elbow.position", -30.0)]);
    run(&mut world, [-0.3, 0.0], 1000);
    assert_eq!(world.get("part.zone"), Some(Name("bin".into())));
    assert_eq!(world.reading(1), Some(Reading::Touch { pressed: true }));
    assert_eq!(number(&world, "part.drops"), 0.0);
}

#[test]
fn a_part_that_is_let_go_in_mid_air_falls_and_the_claw_closes_on_nothing() {
    let mut world = world(ARM);
    run(&mut world, [0.3, 0.0], 1000);
    put(&mut world, &[("elbow.position", 0.0)]);
    world.step();
    world.set("part.held", &Bool(false)).unwrap();
    run(&mut world, [0.3, 0.0], 100);
    assert_near(number(&world, "part.height"), 100.0 - 9810.0 * 0.1 * 0.1 / 2.0, 1.0);
    run(&mut world, [0.3, 0.0], 500);
    let after = ["part.height", "part.drops", "claw.position"].map(|name| number(&world, name));
    assert_eq!((after, world.get("hand.holding")), ([0.0, 1.0, 90.0], Some(Bool(false))));
}

#[test]
fn a_claw_that_closes_too_high_or_beside_the_part_takes_nothing() {
    for joint in ["elbow.position", "table.position"] {
        let mut world = world(ARM);
        put(&mut world, &[(joint, -15.0)]);
        run(&mut world, [0.3, 0.0], 1000);
        assert_eq!(
            (number(&world, "claw.position"), world.get("part.held")),
            (90.0, Some(Bool(false)))
        );
    }
}

#[test]
fn a_fork_on_a_base_takes_a_thing_along_without_stalling() {
    let mut world = world(&format!(
        "{SCOUT}joints.fork = {{ motor = 'C', per_turn = 360, stops = [0, 90] }}
        things.crate.at = [110, 0]
        grippers.prongs = {{ type = 'fork', joint = 'fork', holds = [20, 90], at = [100, 0] }}"
    ));
    world.drive(2, Drive::Duty(0.3));
    run(&mut world, [0.0; 2], 1000);
    run(&mut world, [-0.5; 2], 1000);
    assert_eq!(number(&world, "fork.position"), 90.0);
    assert!(number(&world, "base.x") < -200.0);
    assert_near(number(&world, "crate.x") - number(&world, "base.x"), 110.0, 1e-6);
}

#[test]
fn an_infrared_sensor_hears_a_remote_on_its_channel_and_finds_it_only_ahead() {
    let mut world = world(&format!("{SCOUT}remotes.pad = {{ channel = 2, at = [600, -600] }}"));
    let remotes = |world: &World| match world.reading(1) {
        Some(Reading::Infrared { remotes, .. }) => remotes,
        other => panic!("{other:?}"),
    };
    let silent = Remote::default();
    assert_eq!(remotes(&world), [silent; 4]);
    world.set("pad.beacon", &Bool(true)).unwrap();
    let beacon = Remote { buttons: [false, false, false, false, true], seek: Some((13, 42)) };
    assert_eq!(remotes(&world), [silent, beacon, silent, silent]);
    put(&mut world, &[("base.heading", 90.0)]);
    assert_eq!(remotes(&world)[1], Remote { seek: None, ..beacon });
}

#[test]
fn nxt_sensors_and_a_hubs_ports_report_what_those_devices_can() {
    let mut world = world(
        "sensors = { 1.type = 'nxt-light', 2.type = 'nxt-ultrasonic', F.type = 'force', hub.type = 'gyro' }",
    );
    world.set("sensor1.color", &Name("red".into())).unwrap();
    world.set("sensorF.pressed", &Bool(true)).unwrap();
    put(&mut world, &[("sensor2.distance", 347.0), ("hub.rate", 900.0)]);
    let readings = ["1", "2", "F", "hub"].map(|it| world.reading(world.port(it).unwrap().index()));
    let expected = [
        Reading::Color { color: 0, reflect: 60, ambient: 20, light: Light([60.0, 9.0, 6.0]) },
        Reading::Ultrasonic { millimetres: 350 },
        Reading::Touch { pressed: true },
        Reading::Gyro { angle: 0, rate: 900, axis: synth_wiring::HubSide::Top },
    ];
    assert_eq!(readings, expected.map(Some));
}

#[test]
fn a_push_stops_at_an_end_stop_and_puts_no_base_into_a_wall() {
    let (mut lift, mut rover) = (world(LIFT), world(ROVER));
    lift.push("car.position", 500.0).unwrap();
    rover.push("base.x", 30.0).unwrap();
    rover.push("base.x", 450.0).unwrap();
    assert_eq!((number(&lift, "car.position"), number(&rover, "base.x")), (100.0, 530.0));
}
