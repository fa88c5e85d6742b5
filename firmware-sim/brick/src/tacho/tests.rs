use super::*;
use crate::Brick;
use synth_world::World;

fn brick() -> Brick {
    Brick::new(World::bare([Some(MotorKind::Large), None, None, None], [None; 4]), 0)
}

fn motor(brick: &mut Brick) -> &mut Tacho {
    brick.motors.connected(0).unwrap()
}

fn wait(brick: &mut Brick, ms: u64) -> &mut Tacho {
    (0..ms).for_each(|_| brick.advance());
    motor(brick)
}

#[test]
fn a_setpoint_out_of_range_is_refused_and_not_clamped() {
    let mut brick = brick();
    let motor = motor(&mut brick);
    assert_eq!(motor.set(Setpoint::Speed, -1050), Ok(()));
    for (setpoint, value) in
        [(Setpoint::Speed, 1051), (Setpoint::DutyCycle, -101), (Setpoint::Time, -1)]
    {
        assert_eq!(motor.set(setpoint, value), Err(Errno::Invalid));
    }
    assert_eq!(motor.setpoints, [-1050, 0, 0, 0, 0, 0]);
}

#[test]
fn a_speed_waits_for_the_next_command() {
    let mut brick = brick();
    motor(&mut brick).set(Setpoint::Speed, 300).unwrap();
    assert_eq!(wait(&mut brick, 500).speed(), 0);
    motor(&mut brick).command(Command::RunForever);
    motor(&mut brick).set(Setpoint::Speed, -600).unwrap();
    assert_eq!(wait(&mut brick, 900).speed(), 300);
    motor(&mut brick).command(Command::RunForever);
    assert_eq!(wait(&mut brick, 900).speed(), -600);
}

#[test]
fn a_duty_cycle_acts_at_once_in_run_direct() {
    let mut brick = brick();
    motor(&mut brick).run_direct(50).unwrap();
    assert!(wait(&mut brick, 500).speed() > 400);
    motor(&mut brick).set(Setpoint::DutyCycle, -50).unwrap();
    assert!(wait(&mut brick, 500).speed() < -400);
}

#[test]
fn run_timed_expires_unless_it_is_renewed() {
    let mut brick = brick();
    motor(&mut brick).run_timed(300, 250, Stop::Brake).unwrap();
    wait(&mut brick, 200).command(Command::RunTimed);
    assert!(wait(&mut brick, 250).running());
    assert!(!wait(&mut brick, 1).running());
    assert_eq!(wait(&mut brick, 500).speed(), 0);
}

#[test]
fn relative_moves_add_to_the_last_target_and_ignore_the_sign_of_the_speed() {
    let mut brick = brick();
    let tacho = motor(&mut brick);
    tacho.stop_action = Stop::Hold;
    tacho.set(Setpoint::Speed, -500).unwrap();
    tacho.set(Setpoint::Position, 90).unwrap();
    tacho.command(Command::RunToRelPos);
    wait(&mut brick, 50).command(Command::RunToRelPos);
    let tacho = wait(&mut brick, 1000);
    assert_eq!((tacho.position(), tacho.running(), tacho.speed()), (180, false, 0));
}

#[test]
fn polarity_counts_when_a_setpoint_is_written() {
    let mut brick = brick();
    let tacho = motor(&mut brick);
    tacho.set(Setpoint::Speed, 300).unwrap();
    tacho.inversed = true;
    tacho.command(Command::RunForever);
    assert_eq!(wait(&mut brick, 900).speed(), -300);
}

#[test]
fn a_blocked_motor_is_stalled_after_100_ms_and_still_running() {
    let mut brick = brick();
    brick.world.jam(0, true);
    motor(&mut brick).run_to(300, 360, Stop::Hold).unwrap();
    assert!(!wait(&mut brick, 99).stalled());
    let tacho = wait(&mut brick, 1);
    assert!(tacho.stalled() && tacho.running());
}

#[test]
fn reset_stops_and_zeroes() {
    let mut brick = brick();
    motor(&mut brick).run_timed(300, 9000, Stop::Hold).unwrap();
    let tacho = wait(&mut brick, 500);
    tacho.command(Command::Reset);
    assert_eq!((tacho.position(), tacho.running(), tacho.stop_action), (0, false, Stop::Coast));
    assert_eq!(tacho.setpoints, [0; 6]);
}
