//! The files that ev3dev shows, as text over the brick's drivers. Paths have no leading slash.

use synth_wiring::{Button, Stop};

use crate::port::{Bank, Handle};
use crate::sensor::{Sensor, modes};
use crate::tacho::{Command, Setpoint, Tacho};
use crate::{Brick, Errno, Port};

const MOTORS: &str = "sys/class/tacho-motor";
const SENSORS: &str = "sys/class/lego-sensor";
const LEDS: &str = "sys/class/leds";
const BATTERY: &str = "sys/class/power_supply/lego-ev3-battery/voltage_now";
const KEYS: &str = "dev/input/by-path/platform-gpio_keys-event";
const SOUND: &str = "dev/input/by-path/platform-sound-event";
/// Under brickrun, a program's terminal is the brick's screen.
const SCREEN: &str = "dev/tty";

/// How long udev takes to grant write access to a device that has just been plugged in.
const UDEV_MS: u64 = 30;

const COMMANDS: [(&str, Command); 7] = [
    ("run-forever", Command::RunForever),
    ("run-to-abs-pos", Command::RunToAbsPos),
    ("run-to-rel-pos", Command::RunToRelPos),
    ("run-timed", Command::RunTimed),
    ("run-direct", Command::RunDirect),
    ("stop", Command::Stop),
    ("reset", Command::Reset),
];
const SETPOINTS: [(&str, Setpoint); 6] = [
    ("speed_sp", Setpoint::Speed),
    ("duty_cycle_sp", Setpoint::DutyCycle),
    ("position_sp", Setpoint::Position),
    ("time_sp", Setpoint::Time),
    ("ramp_up_sp", Setpoint::RampUp),
    ("ramp_down_sp", Setpoint::RampDown),
];
const POLARITIES: [(&str, bool); 2] = [("normal", false), ("inversed", true)];

const MOTOR_FILES: &str = "address driver_name command commands count_per_rot max_speed polarity \
    position speed state stop_action stop_actions speed_sp duty_cycle_sp position_sp time_sp ramp_up_sp \
    ramp_down_sp";
const SENSOR_FILES: &str = "address driver_name mode modes num_values value0 value1 value2 value3 \
    value4 value5 value6 value7";
const LED_FILES: &str = "brightness max_brightness trigger";
const SETTABLE: [&str; 6] =
    ["polarity", "position", "stop_action", "mode", "brightness", "trigger"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum File {
    Motor { handle: Handle, port: usize, name: String },
    Sensor { handle: Handle, port: usize, name: String },
    Led { side: usize, color: usize, name: String },
    Battery,
    Keys,
    Sound,
    Screen,
}

/// Every file that exists now.
pub(crate) fn files(brick: &Brick) -> Vec<(String, File)> {
    let fixed = [
        (BATTERY, File::Battery),
        (KEYS, File::Keys),
        (SOUND, File::Sound),
        (SCREEN, File::Screen),
    ];
    let mut files = Vec::from(fixed.map(|(path, file)| (path.to_owned(), file)));
    let mut add = |folder: String, names: &str, file: &dyn Fn(String) -> File| {
        let names = names.split_whitespace();
        files.extend(names.map(|name| (format!("{folder}/{name}"), file(name.to_owned()))));
    };
    for port in 0..4 {
        if let Some(handle) = brick.motors.on_port(port).map(|device| device.handle) {
            let folder = format!("{MOTORS}/motor{}", handle.0);
            add(folder, MOTOR_FILES, &|name| File::Motor { handle, port, name });
        }
        if let Some(handle) = brick.sensors.on_port(port).map(|device| device.handle) {
            let folder = format!("{SENSORS}/sensor{}", handle.0);
            add(folder, SENSOR_FILES, &|name| File::Sensor { handle, port, name });
        }
    }
    for (side, color) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let folder = format!("{LEDS}/led{side}:{}:brick-status", ["red", "green"][color]);
        add(folder, LED_FILES, &|name| File::Led { side, color, name });
    }
    files
}

/// The folders that exist even when they are empty.
pub(crate) const CLASSES: [&str; 2] = [MOTORS, SENSORS];

impl File {
    fn name(&self) -> &str {
        match self {
            Self::Motor { name, .. } | Self::Sensor { name, .. } | Self::Led { name, .. } => name,
            Self::Battery | Self::Keys | Self::Sound | Self::Screen => "",
        }
    }

    pub(crate) fn readable(&self) -> bool {
        self.name() != "command"
    }

    pub(crate) fn writable(&self, brick: &Brick) -> bool {
        fn granted<D>(bank: &Bank<D>, port: usize, now: u64) -> bool {
            bank.on_port(port)
                .is_some_and(|device| device.since == 0 || now >= device.since + UDEV_MS)
        }
        let name = self.name();
        let settable = name == "command" || name.ends_with("_sp") || SETTABLE.contains(&name);
        match *self {
            Self::Motor { port, .. } => settable && granted(&brick.motors, port, brick.now),
            Self::Sensor { port, .. } => settable && granted(&brick.sensors, port, brick.now),
            Self::Led { .. } => settable,
            Self::Battery => false,
            Self::Keys | Self::Sound | Self::Screen => true,
        }
    }

    /// The text of an attribute, without its line end.
    pub(crate) fn show(&self, brick: &mut Brick) -> Result<String, Errno> {
        match *self {
            Self::Motor { handle, port, ref name } => {
                show_motor(brick.motors.driver(handle)?, port, name)
            }
            Self::Sensor { handle, port, ref name } => {
                show_sensor(brick.sensors.driver(handle)?, port, name)
            }
            Self::Led { side, color, ref name } => Ok(match name.as_str() {
                "trigger" => "[none]".into(),
                "brightness" if !brick.leds[side][color] => "0".into(),
                _ => "255".into(),
            }),
            Self::Battery => Ok((1000 * brick.voltage()).to_string()),
            Self::Keys | Self::Sound | Self::Screen => Err(Errno::Invalid),
        }
    }

    pub(crate) fn store(&self, brick: &mut Brick, data: &[u8]) -> Result<(), Errno> {
        let text = String::from_utf8_lossy(data);
        let text = text.strip_suffix('\n').unwrap_or(&text);
        match *self {
            Self::Motor { handle, ref name, .. } => {
                store_motor(brick.motors.driver(handle)?, name, text)
            }
            Self::Sensor { handle, .. } => brick.sensors.driver(handle)?.set_mode(text),
            Self::Led { side, color, ref name } if name == "brightness" => {
                brick.leds[side][color] = number(text)? != 0;
                Ok(())
            }
            Self::Led { .. } => Ok(()),
            Self::Screen => brick.display.write(text),
            Self::Sound if data.len().is_multiple_of(EVENT_BYTES) => {
                let tones = data.chunks(EVENT_BYTES).filter_map(|it| it[8..].strip_prefix(&TONE));
                for hertz in tones.filter_map(|value| value.try_into().ok()).map(i32::from_le_bytes)
                {
                    brick.speaker.sound(if hertz > 0 {
                        hertz.clamp(100, 10_000).into()
                    } else {
                        0
                    });
                }
                Ok(())
            }
            Self::Battery | Self::Keys | Self::Sound => Err(Errno::Invalid),
        }
    }
}

fn number(text: &str) -> Result<i64, Errno> {
    text.parse::<i32>().map(i64::from).map_err(|_| Errno::Invalid)
}

fn word<T: Copy>(words: &[(&str, T)], text: &str) -> Result<T, Errno> {
    words.iter().find(|(word, _)| *word == text).map(|(_, value)| *value).ok_or(Errno::Invalid)
}

fn show_motor(motor: &Tacho, port: usize, name: &str) -> Result<String, Errno> {
    Ok(match name {
        "address" => format!("ev3-ports:out{}", Port::Motor(port)),
        "driver_name" => motor.driver_name().into(),
        "commands" => COMMANDS.map(|(word, _)| word).join(" "),
        "count_per_rot" => "360".into(),
        "max_speed" => motor.max_speed().to_string(),
        "polarity" => POLARITIES[usize::from(motor.inversed)].0.into(),
        "position" => motor.position().to_string(),
        "speed" => motor.speed().to_string(),
        "state" => {
            let flags = [motor.running(), motor.holding(), motor.stalled()];
            let words = ["running", "holding", "stalled"].into_iter().zip(flags);
            words.filter_map(|(word, set)| set.then_some(word)).collect::<Vec<_>>().join(" ")
        }
        "stop_action" => motor.stop_action.word().into(),
        "stop_actions" => "coast brake hold".into(),
        _ => motor.get(word(&SETPOINTS, name)?).to_string(),
    })
}

fn store_motor(motor: &mut Tacho, name: &str, text: &str) -> Result<(), Errno> {
    match name {
        "command" => motor.command(word(&COMMANDS, text)?),
        "polarity" => motor.inversed = word(&POLARITIES, text)?,
        "position" => motor.set_position(number(text)?),
        "stop_action" => motor.stop_action = word(Stop::WORDS, text)?,
        _ => motor.set(word(&SETPOINTS, name)?, number(text)?)?,
    }
    Ok(())
}

fn show_sensor(sensor: &Sensor, port: usize, name: &str) -> Result<String, Errno> {
    Ok(match name {
        "address" if sensor.kind == synth_world::SensorKind::NxtUltrasonic => {
            format!("ev3-ports:in{}:i2c1", Port::Sensor(port))
        }
        "address" => format!("ev3-ports:in{}", Port::Sensor(port)),
        "driver_name" => sensor.driver_name().into(),
        "mode" => sensor.mode().into(),
        "modes" => modes(sensor.kind).join(" "),
        "num_values" => (0..).take_while(|&index| sensor.value(index).is_ok()).count().to_string(),
        _ => sensor.value(number(name.trim_start_matches("value"))? as usize)?.to_string(),
    })
}

/// The size of a `struct input_event` on 32-bit ARM.
const EVENT_BYTES: usize = 16;
/// The type and the code of an event that sounds a tone: `EV_SND` and `SND_TONE`.
const TONE: [u8; 4] = [0x12, 0, 2, 0];

/// Takes as many key events as fit into `size` bytes. A synchronisation event follows each.
pub(crate) fn take_key_events(brick: &mut Brick, size: usize) -> Vec<u8> {
    let events = brick.key_events.get_or_insert_default();
    let mut bytes = Vec::new();
    while bytes.len() + EVENT_BYTES <= size
        && let Some((button, down)) = events.pop_front()
    {
        let code: u16 = match button {
            Button::Up => 103,
            Button::Down => 108,
            Button::Left => 105,
            Button::Right => 106,
            Button::Center => 28,
            _ => continue,
        };
        bytes.extend([0; 8]);
        bytes.extend([1, code].map(u16::to_le_bytes).as_flattened());
        bytes.extend(i32::from(down).to_le_bytes());
        if bytes.len() + EVENT_BYTES <= size {
            bytes.extend([0; EVENT_BYTES]);
        }
    }
    bytes
}
