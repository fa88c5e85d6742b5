//! Prints a program as Python that MicroPython 1.11 runs, and that calls the Pybricks target's drivers.
//!
//! Every top-level name starts with `_`, since the user's hooks share the file.

use super::page::{Binding, Page, fill, infix, quote, symbol, within};
use crate::program::builder::Code;
use crate::program::primitive::Primitive;
use crate::program::syntax::{
    Callee, Channel, Expr, Function, Piece, Stmt, Type, Unary, Var, Variable,
};
use crate::program::usage::Usage;

pub(crate) fn print(code: &Code) -> String {
    let usage = Usage::of(code);
    let mut printer = Printer { code, page: Page::new(("# ", "")) };
    for (index, variable) in code.variables.iter().enumerate() {
        if variable.owner.is_none() && usage.mentions(Var(index)) {
            printer.global(variable);
        }
    }
    for id in &usage.functions {
        printer.page.line("");
        printer.page.line("");
        printer.function(&code.functions[id.0]);
    }
    printer.page.text
}

struct Printer<'a> {
    code: &'a Code,
    page: Page,
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "bool",
        Type::Int | Type::Time => "int",
        Type::Float => "float",
        Type::Stop => "_Stop",
    }
}

fn string(text: &str) -> String {
    quote(text.chars(), |c| format!("\\U{c:08x}"))
}

impl Printer<'_> {
    fn global(&mut self, variable: &Variable) {
        let values = Vec::from_iter(variable.initial.iter().map(|it| self.expr(it)));
        let initial = match &values[..] {
            [value] if !variable.is_array => value.clone(),
            [] => "[0] * 0".into(),
            [first, _, _, ..] if values.iter().all(|it| it == first) => {
                format!("[{first}] * {}", values.len())
            }
            _ => format!("[{}]", values.join(", ")),
        };
        self.page.note(variable.comment);
        self.page.line(&format!("_{} = {initial}", variable.name));
    }

    fn function(&mut self, function: &Function) {
        let parameters = function.parameters.iter().map(|it| &self.code.variables[it.0]);
        let parameters = parameters.map(|it| format!("{}: {}", it.name, type_name(it.ty)));
        let parameters = Vec::from_iter(parameters).join(", ");
        let result = function.result.map_or("None", type_name);
        // A docstring would take room on the hub.
        self.page.comment(function.comment);
        self.page.line(&format!("def _{}({parameters}) -> {result}:", function.name));
        let written = Usage::of_block(self.code, &function.body).written.into_keys();
        let written = written.map(|it| &self.code.variables[it.0]);
        let globals = written.filter(|it| it.owner.is_none() && !it.is_array);
        let globals = Vec::from_iter(globals.map(|it| format!("_{}", it.name)));
        if !globals.is_empty() {
            self.page.line(&format!("    global {}", globals.join(", ")));
        }
        self.block(&function.body);
    }

    fn block(&mut self, block: &[Stmt]) {
        self.page.depth += 1;
        block.iter().for_each(|statement| self.statement(statement));
        if block.iter().all(|statement| *statement == Stmt::LeaveIfLost) {
            self.page.line("pass");
        }
        self.page.depth -= 1;
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Set(variable, index, value) => {
                let place = self.place(*variable, index.as_ref());
                self.page.line(&format!("{place} = {}", self.whole(value)));
            }
            Stmt::Do(call) => self.page.line(&self.expr(call)),
            Stmt::If(branches, otherwise) => {
                for (index, (condition, then)) in branches.iter().enumerate() {
                    let keyword = if index == 0 { "if" } else { "elif" };
                    self.page.line(&format!("{keyword} {}:", self.whole(condition)));
                    self.block(then);
                }
                if !otherwise.is_empty() {
                    self.page.line("else:");
                    self.block(otherwise);
                }
            }
            Stmt::Repeat(times, body) => {
                self.page.line(&format!("for _ in range({times}):"));
                self.block(body);
            }
            Stmt::Return(None) => self.page.line("return"),
            Stmt::Return(Some(result)) => self.page.line(&format!("return {}", self.whole(result))),
            Stmt::Write(channel, pieces) => self.page.line(&self.write(*channel, pieces)),
            Stmt::Section(comment, body) => {
                self.page.comment(comment);
                body.iter().for_each(|statement| self.statement(statement));
            }
            Stmt::LeaveIfLost => {}
        }
    }

    fn write(&self, channel: Channel, pieces: &[Piece]) -> String {
        let is_fixed = pieces.iter().all(|piece| matches!(piece, Piece::Text(_)));
        let (mut format, mut arguments) = (String::new(), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Text(text) if is_fixed => format += text,
                Piece::Text(text) => format += &text.replace('{', "{{").replace('}', "}}"),
                Piece::Number(number) => {
                    // A Boolean would be printed as a word without the `d`.
                    format += "{:d}";
                    arguments.push(self.expr(number));
                }
                Piece::Word(index, words) => {
                    format += "{}";
                    let words = Vec::from_iter(words.iter().map(|word| string(word))).join(", ");
                    arguments.push(format!("[{words}][{}]", self.expr(index)));
                }
                Piece::Assumption(number) => {
                    format += "{}";
                    arguments.push(format!("_ASSUMPTIONS[{}]", self.expr(number)));
                }
            }
        }
        let mut text = string(&format);
        if !is_fixed {
            text += &format!(".format({})", arguments.join(", "));
        }
        let pattern = match channel {
            Channel::Message => "_say($0)",
            Channel::Trace => "_TRACE.comment($0)",
            Channel::Screen => Primitive::ScreenText.spellings().1,
            Channel::Picture => Primitive::ScreenPicture.spellings().1,
        };
        fill(pattern, &[text])
    }

    fn place(&self, variable: Var, index: Option<&Expr>) -> String {
        let variable = &self.code.variables[variable.0];
        let prefix = if variable.owner.is_none() { "_" } else { "" };
        let index = index.map(|index| format!("[{}]", self.expr(index))).unwrap_or_default();
        format!("{prefix}{}{index}", variable.name)
    }

    fn within(&self, context: Binding, expr: &Expr) -> String {
        within(context, expr, self.expr(expr))
    }

    /// An expression that stands alone, and so needs none of the parentheses of its spelling.
    fn whole(&self, expr: &Expr) -> String {
        let text = self.expr(expr);
        match expr {
            Expr::Call(Callee::Primitive(Primitive::ButtonDown), _) => {
                text[1..text.len() - 1].into()
            }
            _ => text,
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let operands = || Vec::from_iter(expr.operands().iter().map(|it| self.expr(it)));
        let call = |name: &str| format!("{name}({})", operands().join(", "));
        match expr {
            Expr::Bool(value) => if *value { "True" } else { "False" }.into(),
            Expr::Int(value) => value.to_string(),
            Expr::Float(value) => format!("{value:?}"),
            Expr::Named(value, name) => {
                self.page.note(name);
                value.to_string()
            }
            Expr::Stop(stop) => format!("_Stop.{}", stop.word().to_uppercase()),
            Expr::Led(led) => format!("_PANEL.{}", led.word().to_uppercase()),
            Expr::Button(button) => format!("_Button.{}", button.word().to_uppercase()),
            Expr::Get(variable, index) => self.place(*variable, index.as_deref()),
            Expr::Unary(Unary::Not, a) => format!("not {}", self.within(Binding::Sign, a)),
            Expr::Unary(Unary::Negate, a) => format!("-{}", self.within(Binding::Sign, a)),
            Expr::Unary(Unary::Truncate, _) => call("int"),
            Expr::Unary(Unary::Magnitude, _) => call("abs"),
            Expr::Binary(operator, operands) => {
                infix(*operator, symbol(*operator).0, operands, |it| self.expr(it))
            }
            Expr::Select(parts) => {
                let [condition, then, otherwise] =
                    parts.each_ref().map(|it| self.within(Binding::Select, it));
                format!("{then} if {condition} else {otherwise}")
            }
            Expr::Call(Callee::Function(id), _) => {
                call(&format!("_{}", self.code.functions[id.0].name))
            }
            // An input's hook may give a float or a Boolean.
            Expr::Call(Callee::Hook(name), arguments) if arguments.is_empty() => {
                format!("int(hook_{name}())")
            }
            Expr::Call(Callee::Hook(name), _) => call(&format!("hook_{name}")),
            Expr::Call(Callee::Primitive(primitive), _) => {
                fill(primitive.spellings().1, &operands())
            }
        }
    }
}
