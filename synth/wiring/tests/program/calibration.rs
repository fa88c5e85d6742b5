//! The user's own colours, and what the probe says to write for a sensor.

use synth_wiring::Program;

use crate::fake::Fake;

/// What the probe says after its opening lines, if a sensor gives each of these readings for a second.
fn findings(sensor: &str, read: &str, readings: &[i64]) -> Vec<String> {
    let wiring =
        format!("hub = 'prime'\nsensors.s = {{ {sensor} }}\ninputs.x = {{ read = {read} }}");
    let robot = crate::robot("env boolean x;", &wiring);
    let (mut probe, mut fake) = (Program::probe(&robot).interpreter(), Fake::default());
    for tick in 0..50 * readings.len() {
        (fake.now, fake.reading) = (20 * tick as i64, readings[tick / 50]);
        assert_eq!(probe.tick(&mut fake), Ok(true));
    }
    fake.log.into_iter().filter(|line| line.starts_with("s ")).collect()
}

fn packed([hue, saturation, value]: [i64; 3]) -> i64 {
    (hue * 128 + saturation) * 128 + value
}

#[test]
fn the_probe_finds_a_gyros_scale_after_whole_turns_whatever_scale_it_has() {
    assert_eq!(
        findings(
            "type = 'gyro', scale = 2",
            "'s.angle', above = 0",
            &[0, 90, 1089, 1089, -714, 500]
        ),
        [
            "s counts 1089 degrees: if that was exactly 3 x 360, write `scale = 0.9917`",
            "s counts 714 degrees: if that was exactly 2 x 360, write `scale = 1.0084`",
        ]
    );
}

#[test]
fn the_probe_spreads_reflections_over_the_whole_scale() {
    let (sensor, read) = ("port = 'A', type = 'color'", "'s.reflection', above = 50");
    assert_eq!(
        findings(sensor, read, &[15, 6, 83, 40]),
        ["s reflects 6 to 83: for 0 to 100, write `scale = 1.2987, offset = -8`"]
    );
    let wiring = format!(
        "hub = 'prime'\nsensors.s = {{ {sensor}, scale = 1.2987, offset = -8 }}\ninputs.x.read = 's.reflection'"
    );
    assert_eq!(values("env Int(0..200) x;", &wiring, [6, 83, 90, 2]), [0, 100, 100, 0]);
}

#[test]
fn the_probe_shows_each_new_colour_once() {
    let sensor = "port = 'A', type = 'color', colors.orange = [30, 90, 60]";
    let seen = [[28, 85, 62], [29, 85, 61], [200, 10, 3]].map(packed);
    let mut said = findings(sensor, "'s.color', is = 'orange'", &seen);
    said.retain(|line| line.starts_with("s sees"));
    assert_eq!(
        said,
        ["s sees [28, 85, 62], which reads as orange", "s sees [200, 10, 3], which reads as none"]
    );
}

/// The one input's value for each reading.
fn values(spec: &str, wiring: &str, readings: impl IntoIterator<Item = i64>) -> Vec<i64> {
    let program = Program::new(&crate::robot(spec, wiring), &Default::default());
    let mut fake = Fake { outputs: Some(Vec::new()), ..Fake::default() };
    let mut program = program.interpreter();
    for reading in readings {
        (fake.now, fake.reading) = (fake.now + 20, reading);
        assert_eq!(program.tick(&mut fake), Ok(true));
    }
    fake.inputs.concat()
}

#[test]
fn the_nearest_colour_is_the_one_that_exact_trigonometry_finds() {
    let samples =
        [[0, 0, 0], [355, 70, 40], [15, 75, 42], [0, 0, 85], [215, 80, 35], [130, 40, 60]];
    let colors = String::from_iter((1..6).map(|at| format!("colors.c{at} = {:?}\n", samples[at])));
    let wiring = format!(
        "hub = 'prime'\ninputs.x.read = 's.color'\n[sensors.s]\nport = 'A'\ntype = 'color'\n{colors}"
    );
    let grid = (0..360)
        .step_by(7)
        .flat_map(|hue| (0..121).map(move |it| [hue, it / 11 * 10, it % 11 * 10]));
    let place = |hsv: [i64; 3]| {
        let [hue, saturation, value] = hsv.map(|part| part as f64);
        let (sin, cos) = hue.to_radians().sin_cos();
        [saturation * cos, saturation * sin, 200.0 - saturation].map(|part| part * value / 100.0)
    };
    for (hsv, found) in grid.clone().zip(values("env Int(0..9) x;", &wiring, grid.map(packed))) {
        let distances = samples.map(|sample| {
            (0..3).map(|axis| (place(sample)[axis] - place(hsv)[axis]).powi(2)).sum::<f64>().sqrt()
        });
        let least = distances.into_iter().fold(f64::INFINITY, f64::min);
        assert!(distances[found as usize] < least + 0.5, "{hsv:?} is not colour {found}");
    }
}
