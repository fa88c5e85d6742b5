//! Runs a program in Rust, for the simulator's built-in brick.

use std::ops::ControlFlow;

use super::builder::Code;
use super::platform::Platform;
use super::primitive::Primitive;
use super::syntax::{Binary, Callee, Channel, Expr, FunctionId, Piece, Stmt, Type, Var};
use crate::{Button, Led, Side, Stop};

/// A running [`Program`](crate::Program).
#[derive(Clone, Debug)]
pub struct Interpreter {
    code: Code,
    /// The elements of each variable. No function calls itself, so locals can live here too.
    memory: Vec<Vec<f64>>,
}

impl Interpreter {
    pub(crate) fn new(code: Code) -> Self {
        let memory = code.variables.iter().map(|variable| match variable.owner {
            Some(_) => vec![0.0],
            None => variable.initial.iter().filter_map(Expr::constant).collect(),
        });
        Self { memory: memory.collect(), code }
    }

    /// Does the work of one period, and says whether the run goes on.
    ///
    /// It ends only for a broken assumption, and the robot has then been stopped. After an error,
    /// call [`Interpreter::stop`].
    pub fn tick<P: Platform>(&mut self, platform: &mut P) -> Result<bool, P::Lost> {
        let mut run = Run { code: &self.code, memory: &mut self.memory, platform };
        Ok(run.call(self.code.tick, &[])? != 0.0)
    }

    /// Stops the robot and shows its safe values. The next tick tries a first step.
    pub fn stop<P: Platform>(&mut self, platform: &mut P) {
        let mut run = Run { code: &self.code, memory: &mut self.memory, platform };
        let stopped = run.call(self.code.stop, &[]);
        debug_assert!(stopped.is_ok(), "stopping calls nothing that can fail");
    }
}

struct Run<'a, P> {
    code: &'a Code,
    memory: &'a mut [Vec<f64>],
    platform: &'a mut P,
}

impl<P: Platform> Run<'_, P> {
    fn call(&mut self, function: FunctionId, arguments: &[Expr]) -> Result<f64, P::Lost> {
        let function = &self.code.functions[function.0];
        for (&parameter, value) in function.parameters.iter().zip(self.values(arguments)?) {
            self.store(parameter, 0, value);
        }
        Ok(self.block(&function.body)?.break_value().unwrap_or(0.0))
    }

    fn store(&mut self, variable: Var, index: usize, value: f64) {
        let declared = &self.code.variables[variable.0];
        // C would round it and Python would not, so the description must never do this.
        debug_assert!(declared.ty == Type::Float || value.fract() == 0.0, "{}", declared.name);
        self.memory[variable.0][index] = value;
    }

    /// Breaks with the result of a `return`.
    fn block(&mut self, block: &[Stmt]) -> Result<ControlFlow<f64>, P::Lost> {
        for statement in block {
            if let ControlFlow::Break(result) = self.statement(statement)? {
                return Ok(ControlFlow::Break(result));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn statement(&mut self, statement: &Stmt) -> Result<ControlFlow<f64>, P::Lost> {
        match statement {
            Stmt::Set(variable, index, value) => {
                let (index, value) = (self.optional(index.as_ref())?, self.value(value)?);
                self.store(*variable, index as usize, value);
            }
            Stmt::Do(call) => drop(self.value(call)?),
            Stmt::If(branches, otherwise) => {
                for (condition, then) in branches {
                    if self.value(condition)? != 0.0 {
                        return self.block(then);
                    }
                }
                return self.block(otherwise);
            }
            Stmt::Repeat(times, body) => {
                for _ in 0..*times {
                    if let ControlFlow::Break(result) = self.block(body)? {
                        return Ok(ControlFlow::Break(result));
                    }
                }
            }
            Stmt::Return(result) => return self.optional(result.as_ref()).map(ControlFlow::Break),
            Stmt::Write(channel, pieces) => {
                let text = pieces.iter().map(|it| self.piece(it)).collect::<Result<String, _>>()?;
                match channel {
                    Channel::Message => self.platform.say(&text),
                    Channel::Trace => self.platform.trace_comment(&text),
                    Channel::Screen => self.platform.screen_text(&text),
                    Channel::Picture => self.platform.screen_picture(&text),
                }
            }
            Stmt::Section(_, body) => return self.block(body),
            Stmt::LeaveIfLost => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn piece(&mut self, piece: &Piece) -> Result<String, P::Lost> {
        Ok(match piece {
            Piece::Text(text) => text.clone(),
            Piece::Number(number) => (self.value(number)? as i64).to_string(),
            Piece::Word(index, words) => words[self.value(index)? as usize].clone(),
            Piece::Assumption(number) => {
                let index = self.value(number)? as usize - 1;
                match self.platform.assumption(index) {
                    (name, 0) => name.into(),
                    (name, line) => format!("{name} (line {line})"),
                }
            }
        })
    }

    fn optional(&mut self, expr: Option<&Expr>) -> Result<f64, P::Lost> {
        expr.map_or(Ok(0.0), |expr| self.value(expr))
    }

    /// No call has more than five arguments.
    fn values(&mut self, exprs: &[Expr]) -> Result<[f64; 6], P::Lost> {
        let mut values = [0.0; 6];
        for (index, expr) in exprs.iter().enumerate() {
            values[index] = self.value(expr)?;
        }
        Ok(values)
    }

    fn value(&mut self, expr: &Expr) -> Result<f64, P::Lost> {
        Ok(match expr {
            Expr::Get(variable, None) => self.memory[variable.0][0],
            Expr::Get(variable, Some(index)) => {
                let index = self.value(index)? as usize;
                self.memory[variable.0][index]
            }
            Expr::Unary(operator, operand) => operator.apply(self.value(operand)?),
            Expr::Binary(operator, operands) => match (operator, self.value(&operands[0])?) {
                (Binary::And, 0.0) => 0.0,
                (Binary::Or, first) if first != 0.0 => 1.0,
                (_, first) => operator.apply(first, self.value(&operands[1])?),
            },
            Expr::Select(operands) => {
                let chosen = if self.value(&operands[0])? != 0.0 { 1 } else { 2 };
                self.value(&operands[chosen])?
            }
            Expr::Call(Callee::Function(function), arguments) => self.call(*function, arguments)?,
            Expr::Call(Callee::Primitive(primitive), arguments) => {
                self.primitive(*primitive, arguments)?
            }
            Expr::Call(Callee::Hook(name), arguments) => {
                let value = arguments.first().map(|it| self.value(it)).transpose()?;
                self.platform.hook(name, value.map(|value| value as i64)) as f64
            }
            constant => constant.constant().unwrap_or_default(),
        })
    }

    /// The array that an argument names.
    fn array(&mut self, argument: &Expr) -> &mut Vec<f64> {
        let Expr::Get(variable, None) = argument else { unreachable!("a whole array is passed") };
        &mut self.memory[variable.0]
    }

    fn integers(&mut self, argument: &Expr) -> Vec<i64> {
        self.array(argument).iter().map(|&value| value as i64).collect()
    }

    fn primitive(&mut self, primitive: Primitive, arguments: &[Expr]) -> Result<f64, P::Lost> {
        match primitive {
            Primitive::ControllerStep => {
                let inputs = self.integers(&arguments[0]);
                match self.platform.controller_step(&inputs) {
                    Ok(outputs) => {
                        *self.array(&arguments[1]) = outputs.iter().map(|&it| it as f64).collect();
                    }
                    Err(assumption) => return Ok(assumption as f64 + 1.0),
                }
            }
            Primitive::TraceStep | Primitive::TraceRefusal => {
                let inputs = self.integers(&arguments[0]);
                let outputs = arguments.get(1).map(|outputs| self.integers(outputs));
                self.platform.trace_step(&inputs, outputs.as_deref());
            }
            _ => {
                let [a, b, c, d, ..] = self.values(arguments)?;
                return driver(
                    self.platform,
                    primitive,
                    a as usize,
                    [b as i64, c as i64, d as i64],
                );
            }
        }
        Ok(0.0)
    }
}

/// A primitive that takes only numbers. The first is most often a device.
fn driver<P: Platform>(
    platform: &mut P,
    primitive: Primitive,
    first: usize,
    [second, third, fourth]: [i64; 3],
) -> Result<f64, P::Lost> {
    let stop = |index: i64| Stop::WORDS[index as usize].1;
    match primitive {
        Primitive::Now | Primitive::Clock => return Ok(platform.now() as f64),
        Primitive::MotorAngle => return Ok(platform.motor_angle(first) as f64),
        Primitive::MotorSpeed => return Ok(platform.motor_speed(first)? as f64),
        Primitive::MotorDone => return Ok(platform.motor_done(first).into()),
        Primitive::MotorStalled => return Ok(platform.motor_stalled(first).into()),
        Primitive::SensorReading => return Ok(platform.sensor_reading(first) as f64),
        Primitive::SensorSecond => return Ok(platform.sensor_second(first) as f64),
        Primitive::SensorRate => return Ok(platform.sensor_rate(first)),
        Primitive::ButtonDown => return Ok(platform.button_down(Button::WORDS[first].1).into()),
        Primitive::BatteryVoltage => return Ok(platform.battery_voltage() as f64),
        Primitive::RemoteButtons => return Ok(platform.remote_buttons()? as f64),
        Primitive::ControllerReport => return Ok(platform.controller_report(first).into()),
        Primitive::MotorSample => platform.motor_sample(first)?,
        Primitive::MotorRun => platform.motor_run(first, second)?,
        Primitive::MotorRenew => platform.motor_renew(first)?,
        Primitive::MotorMove => platform.motor_move(first, second, third, stop(fourth))?,
        Primitive::MotorDuty => platform.motor_duty(first, second)?,
        Primitive::MotorStop => platform.motor_stop(first, stop(second))?,
        Primitive::StopMotors => platform.stop_motors(),
        Primitive::SensorSample => platform.sensor_sample(first)?,
        Primitive::LedSet => platform.led_set(Side::WORDS[first].1, Led::WORDS[second as usize].1),
        Primitive::ToneSet => platform.tone_set(first as i64),
        Primitive::ControllerReset => platform.controller_reset(),
        // No time passes during a tick here, so the buttons need no sample.
        Primitive::PanelSample => {}
        Primitive::ScreenText
        | Primitive::ScreenPicture
        | Primitive::ControllerStep
        | Primitive::TraceStep
        | Primitive::TraceRefusal => unreachable!("these take more than numbers"),
    }
    Ok(0.0)
}
