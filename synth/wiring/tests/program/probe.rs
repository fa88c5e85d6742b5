//! The probe shows readings and values, and commands nothing.

use synth_wiring::Program;

use crate::fake::Fake;

#[test]
fn it_shows_each_change_and_moves_nothing() {
    let wiring = "motors.lift = { port = 'A', type = 'large', stop = 'hold' }
        sensors.eye = { port = 1, type = 'color' }
        inputs.floor = { read = 'lift.angle', bands = { LOW = '..3', HIGH = '4..' } }
        inputs.red = { read = 'eye.color', is = 'red' }
        outputs.up = { safe = false, hook = 'show', otherwise = [{ motor = 'lift', move_to = 90, speed = 100 }, { led = 'red' }] }";
    let robot = crate::robot("env {LOW, HIGH} floor; env boolean red; sys boolean up;", wiring);
    let (mut probe, mut fake) = (Program::probe(&robot).interpreter(), Fake::default());
    for (now, reading) in [(0, 1), (20, 1), (40, 2), (60, 5), (80, 6), (320, 6), (900, 6)] {
        (fake.now, fake.reading) = (now, reading);
        assert_eq!(probe.tick(&mut fake), Ok(true));
        fake.outputs = Some(vec![1]);
    }
    probe.stop(&mut fake);
    assert_eq!(
        fake.log,
        [
            "a run would not start now: the assumption first (line 1) is broken",
            "a tick takes 0.0 ms of its 20 ms, without commands to the motors",
            "eye: to measure your own colours, add `colors = {}` to this sensor",
            "floor = LOW (lift.angle reads 1)",
            "red = false (eye.color reads black)",
            "floor = HIGH (lift.angle reads 5)",
            "red = true (eye.color reads red)",
            "red = false (eye.color reads white)",
            "floor = HIGH (lift.angle reads 6)",
        ]
    );
}
