//! Prints a program as C99, which calls the drivers that the ev3dev target's `runtime.h` declares.

use std::cell::Cell;

use super::page::{Binding, Page, fill, infix, quote, symbol, within};
use crate::program::builder::Code;
use crate::program::primitive::Primitive;
use crate::program::syntax::{
    Binary, Callee, Channel, Expr, Function, FunctionId, Piece, Stmt, Type, Unary, Var, Variable,
};
use crate::program::usage::Usage;

/// The operators that C lacks, or has only in a library. Each is printed if it is used.
const HELPERS: [(&str, &str); 3] = [
    ("floor_divide", "int32_t floor_divide(int32_t a, int32_t b) { return a / b - (a % b < 0); }"),
    ("modulo", "int32_t modulo(int32_t a, int32_t b) { return a % b < 0 ? a % b + b : a % b; }"),
    ("magnitude", "double magnitude(double a) { return a < 0 ? -a : a; }"),
];

pub(crate) fn print(code: &Code) -> String {
    let usage = Usage::of(code);
    let mut printer = Printer {
        code,
        page: Page::new(("/* ", " */")),
        helpers: Default::default(),
        result: None,
    };
    for (index, variable) in code.variables.iter().enumerate() {
        if variable.owner.is_none() && usage.mentions(Var(index)) {
            printer.global(variable);
        }
    }
    for &id in &usage.functions {
        printer.page.line("");
        printer.function(id, &code.functions[id.0]);
    }
    let helpers = HELPERS.iter().zip(&printer.helpers).filter(|(_, used)| used.get());
    let helpers = String::from_iter(helpers.map(|((_, text), _)| format!("static {text}\n\n")));
    helpers + &printer.page.text
}

struct Printer<'a> {
    code: &'a Code,
    page: Page,
    helpers: [Cell<bool>; HELPERS.len()],
    /// Of the function that is being printed.
    result: Option<Type>,
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "bool",
        Type::Int => "int32_t",
        Type::Time => "int64_t",
        Type::Float => "double",
        Type::Stop => "stop_action",
    }
}

fn string(text: &str) -> String {
    quote(text.bytes().map(char::from), |byte| format!("\\{byte:03o}"))
}

impl Printer<'_> {
    fn global(&mut self, variable: &Variable) {
        // C has no empty array.
        let length = variable.initial.len().max(1);
        let length = if variable.is_array { format!("[{length}]") } else { String::new() };
        let values = Vec::from_iter(variable.initial.iter().map(|it| self.expr(it))).join(", ");
        let initial = match variable.initial.iter().all(|it| it.constant() == Some(0.0)) {
            true => String::new(),
            false if variable.is_array => format!(" = {{{values}}}"),
            false => format!(" = {values}"),
        };
        self.page.note(variable.comment);
        self.page.line(&format!(
            "static {} {}{length}{initial};",
            type_name(variable.ty),
            variable.name
        ));
    }

    fn declaration(&self, variable: Var) -> String {
        let variable = &self.code.variables[variable.0];
        format!("{} {}", type_name(variable.ty), variable.name)
    }

    fn function(&mut self, id: FunctionId, function: &Function) {
        let linkage = if [self.code.tick, self.code.stop].contains(&id) { "" } else { "static " };
        let parameters = Vec::from_iter(function.parameters.iter().map(|&it| self.declaration(it)));
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        self.result = function.result;
        let result = function.result.map_or("void", type_name);
        self.page.comment(function.comment);
        self.page.line(&format!("{linkage}{result} {}({parameters})", function.name));
        self.page.line("{");
        self.page.depth += 1;
        let mut locals =
            Vec::from_iter(Usage::of_block(self.code, &function.body).written.into_keys());
        locals.retain(|it| self.code.variables[it.0].owner == Some(function.name));
        locals.retain(|it| !function.parameters.contains(it));
        for &local in &locals {
            self.page.line(&format!("{};", self.declaration(local)));
        }
        if !locals.is_empty() {
            self.page.line("");
        }
        self.page.depth -= 1;
        self.block(&function.body);
        self.page.line("}");
    }

    fn block(&mut self, block: &[Stmt]) {
        self.page.depth += 1;
        block.iter().for_each(|statement| self.statement(statement));
        self.page.depth -= 1;
    }

    fn statement(&mut self, statement: &Stmt) {
        let line = match statement {
            Stmt::Set(variable, index, value) => {
                format!("{} = {};", self.place(*variable, index.as_ref()), self.expr(value))
            }
            Stmt::Do(call) => format!("{};", self.expr(call)),
            Stmt::If(branches, otherwise) => {
                for (index, (condition, then)) in branches.iter().enumerate() {
                    let start = if index == 0 { "" } else { "} else " };
                    self.page.line(&format!("{start}if ({}) {{", self.expr(condition)));
                    self.block(then);
                }
                if !otherwise.is_empty() {
                    self.page.line("} else {");
                    self.block(otherwise);
                }
                "}".into()
            }
            Stmt::Repeat(times, body) => {
                self.page.line(&format!("for (int turn = 0; turn < {times}; turn++) {{"));
                self.block(body);
                "}".into()
            }
            Stmt::Return(None) => "return;".into(),
            Stmt::Return(Some(result)) => format!("return {};", self.expr(result)),
            Stmt::Write(channel, pieces) => self.write(*channel, pieces) + ";",
            Stmt::Section(comment, body) => {
                self.page.comment(comment);
                return body.iter().for_each(|statement| self.statement(statement));
            }
            Stmt::LeaveIfLost => {
                let result = self.result.map(|ty| format!(" {}", self.expr(&ty.zero())));
                format!("if (failed()) return{};", result.unwrap_or_default())
            }
        };
        self.page.line(&line);
    }

    fn write(&self, channel: Channel, pieces: &[Piece]) -> String {
        let (mut format, mut arguments) = (String::new(), String::new());
        for piece in pieces {
            let (part, argument) = match piece {
                Piece::Text(text) if channel == Channel::Message => {
                    (text.replace('%', "%%"), String::new())
                }
                Piece::Text(text) => (text.clone(), String::new()),
                Piece::Number(number) => {
                    ("%ld".into(), format!(", (long){}", self.within(Binding::Sign, number)))
                }
                Piece::Word(index, words) => {
                    let words = Vec::from_iter(words.iter().map(|word| string(word))).join(", ");
                    ("%s".into(), format!(", (const char *[]){{{words}}}[{}]", self.expr(index)))
                }
                Piece::Assumption(number) => {
                    ("%s".into(), format!(", assumption_title({})", self.expr(number)))
                }
            };
            format += &part;
            arguments += &argument;
        }
        let pattern = match channel {
            Channel::Message => "say($0)",
            Channel::Trace => "trace_comment($0)",
            Channel::Screen => Primitive::ScreenText.spellings().0,
            Channel::Picture => Primitive::ScreenPicture.spellings().0,
        };
        fill(pattern, &[string(&format) + &arguments])
    }

    fn place(&self, variable: Var, index: Option<&Expr>) -> String {
        let name = self.code.variables[variable.0].name;
        index.map_or(name.into(), |index| format!("{name}[{}]", self.expr(index)))
    }

    fn within(&self, context: Binding, expr: &Expr) -> String {
        within(context, expr, self.expr(expr))
    }

    fn call(&self, name: &str, arguments: &[Expr]) -> String {
        if let Some(helper) = HELPERS.iter().position(|(helper, _)| *helper == name) {
            self.helpers[helper].set(true);
        }
        format!("{name}({})", Vec::from_iter(arguments.iter().map(|it| self.expr(it))).join(", "))
    }

    fn expr(&self, expr: &Expr) -> String {
        let operands = expr.operands();
        match expr {
            Expr::Bool(value) => value.to_string(),
            Expr::Int(value) => value.to_string(),
            Expr::Float(value) => format!("{value:?}"),
            Expr::Named(value, name) => {
                self.page.note(name);
                value.to_string()
            }
            Expr::Stop(stop) => stop.word().to_uppercase(),
            Expr::Led(led) => format!("LED_{}", led.word().to_uppercase()),
            Expr::Button(button) => format!("BUTTON_{}", button.word().to_uppercase()),
            Expr::Get(variable, index) => self.place(*variable, index.as_deref()),
            Expr::Unary(Unary::Not, a) => format!("!{}", self.within(Binding::Sign, a)),
            Expr::Unary(Unary::Negate, a) => format!("-{}", self.within(Binding::Sign, a)),
            Expr::Unary(Unary::Truncate, a) => {
                format!("(int32_t){}", self.within(Binding::Sign, a))
            }
            Expr::Unary(Unary::Magnitude, _) => self.call("magnitude", operands),
            Expr::Binary(Binary::FloorDivide, _) => self.call("floor_divide", operands),
            Expr::Binary(Binary::Modulo, _) => self.call("modulo", operands),
            Expr::Binary(operator, operands) => {
                let spelling = match operator {
                    Binary::And => "&&",
                    Binary::Or => "||",
                    _ => symbol(*operator).0,
                };
                infix(*operator, spelling, operands, |it| self.expr(it))
            }
            Expr::Select(parts) => {
                let [condition, then, otherwise] =
                    parts.each_ref().map(|it| self.within(Binding::Select, it));
                format!("{condition} ? {then} : {otherwise}")
            }
            Expr::Call(Callee::Function(id), _) => {
                self.call(self.code.functions[id.0].name, operands)
            }
            Expr::Call(Callee::Hook(name), _) => self.call(&format!("hook_{name}"), operands),
            Expr::Call(Callee::Primitive(primitive), _) => fill(
                primitive.spellings().0,
                &Vec::from_iter(operands.iter().map(|it| self.expr(it))),
            ),
        }
    }
}
