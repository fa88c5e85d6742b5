//! The prompt of `sim --interactive` and `explain --play`.
//!
//! On a terminal it has line editing, history and completion. From a pipe it just reads lines.

use std::io::{BufRead, IsTerminal};

use rustyline::completion::Completer;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use synth_spec::{Domain, Role, Spec, Variable};

use crate::terminal;

pub(crate) struct Prompt {
    editor: Option<Editor<Words, MemHistory>>,
}

impl Prompt {
    /// Tab completes the `commands`, and the names and values of the variables.
    pub(crate) fn new(spec: &Spec, commands: &[&str]) -> Self {
        let editor = || {
            let config =
                Config::builder().auto_add_history(true).completion_type(CompletionType::List);
            let mut editor = Editor::with_history(config.build(), MemHistory::new()).ok()?;
            let variables =
                spec.variables.iter().filter(|it| it.role != Role::Hidden).cloned().collect();
            let commands =
                commands.iter().chain(&["help", "quit"]).map(|it| it.to_string()).collect();
            editor.set_helper(Some(Words { variables, commands }));
            Some(editor)
        };
        let is_terminal = std::io::stdin().is_terminal() && std::io::stdout().is_terminal();
        Self { editor: is_terminal.then(editor).flatten() }
    }

    /// Whether a person is typing.
    pub(crate) fn is_shown(&self) -> bool {
        std::io::stdin().is_terminal()
    }

    /// The next line, trimmed. Nothing after `quit`, Ctrl-C or Ctrl-D, or at the end of the input.
    pub(crate) fn read(&mut self, label: &str) -> Option<String> {
        let line = match &mut self.editor {
            Some(editor) => editor.readline(label).ok()?,
            None => {
                if self.is_shown() {
                    terminal::raw(label.as_bytes());
                }
                let mut bytes = Vec::new();
                std::io::stdin()
                    .lock()
                    .read_until(b'\n', &mut bytes)
                    .ok()
                    .filter(|&read| read > 0)?;
                String::from_utf8_lossy(&bytes).into_owned()
            }
        };
        let line = line.trim();
        (!terminal::is_unheard() && !["quit", "q", "exit"].contains(&line)).then(|| line.to_owned())
    }
}

/// The words `name=value` of a line, however it is spaced: `a = true, b=3` gives `a=true` and `b=3`.
/// A reading or an action in place may be spaced as in the specification.
pub(crate) fn settings(line: &str) -> Vec<String> {
    let tighten =
        |text: String, mark: &&str| Vec::from_iter(text.split(*mark).map(str::trim)).join(mark);
    let mut joined = ["=", "<", ">"].iter().fold(line.to_owned(), tighten);
    let mut outside = outside_brackets(&joined).collect::<Vec<_>>().into_iter();
    joined.retain(|c| outside.next().is_some_and(|(_, it)| it) || !c.is_whitespace());
    let mut settings = Vec::new();
    for mut word in joined.split_whitespace() {
        // Only a comma after a value ends a setting, since a name in a slugs file may hold one.
        while let Some(comma) = word.find('=').and_then(|at| commas(word).find(|&it| it > at)) {
            settings.push(&word[..comma]);
            word = &word[comma + 1..];
        }
        settings.push(word);
    }
    let settings = settings.into_iter().map(|it| it.trim_matches(','));
    settings.filter(|it| !it.is_empty()).map(str::to_owned).collect()
}

/// The offset of each character, and whether it is outside all brackets.
fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, bool)> {
    text.char_indices().scan(0_usize, |depth, (at, c)| {
        *depth = (*depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        Some((at, *depth == 0))
    })
}

/// Those that are not among an action's arguments.
fn commas(text: &str) -> impl Iterator<Item = usize> {
    outside_brackets(text).filter(|&(at, it)| it && text[at..].starts_with(',')).map(|it| it.0)
}

/// Each variable with its values, on a new line.
pub(crate) fn listing<'a>(variables: impl Iterator<Item = &'a Variable>) -> String {
    let line = |variable: &Variable| match &variable.domain {
        Domain::Int { low, high } => format!("\n  {}: {low} to {high}", variable.name),
        domain => format!("\n  {}: {}", variable.name, named_values(domain).join(", ")),
    };
    variables.map(line).collect()
}

fn named_values(domain: &Domain) -> Vec<String> {
    match domain {
        Domain::Boolean => vec!["false".into(), "true".into()],
        Domain::Int { .. } => Vec::new(),
        Domain::Enum(names) => names.clone(),
    }
}

/// What Tab completes.
struct Words {
    variables: Vec<Variable>,
    commands: Vec<String>,
}

impl Words {
    /// Where the last word of `typed` starts, and what it can become.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let last_word =
            |text: &str| text.rfind(' ').max(commas(text).last()).map_or(0, |at| at + 1);
        // The name of a reading in place may hold a `=`.
        let start = last_word(typed);
        let is_name = self.variables.iter().any(|it| it.name.starts_with(&typed[start..]));
        let value = typed[start..].rfind('=').filter(|_| !is_name).map_or(0, |at| at + 1);
        let (before, word) = typed.split_at(start + value);
        let mut all: Vec<String> = match before.trim_end().strip_suffix('=').map(str::trim_end) {
            Some(left) => {
                let named = self.variables.iter().filter(|it| it.name == left[last_word(left)..]);
                named.flat_map(|it| named_values(&it.domain)).collect()
            }
            None => {
                let commands = self.commands.iter().filter(|_| before.is_empty());
                self.variables.iter().map(|it| &it.name).chain(commands).cloned().collect()
            }
        };
        all.retain(|it| it.starts_with(word));
        (before.len(), all)
    }
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_are_read_however_they_are_spaced() {
        for line in ["a=true b[0]=3", "a = true, b[0] = 3", "a=true,b[0]=3,", " a =true , b[0]= 3"]
        {
            assert_eq!(settings(line), ["a=true", "b[0]=3"], "{line}");
        }
        assert_eq!(settings("x,y=true open"), ["x,y=true", "open"]);
        assert!(settings(" , ").is_empty());
        assert_eq!(
            settings(
                "eye.color = red = true, s.mm(hysteresis: 5, modulo: 9) < -2 = false base = turn(9, radius: 2)"
            ),
            ["eye.color=red=true", "s.mm(hysteresis:5,modulo:9)<-2=false", "base=turn(9,radius:2)"]
        );
    }

    #[test]
    fn tab_completes_commands_names_and_values() {
        let spec: Spec =
            "env boolean hot; sys {OPEN, SHUT} hatch;".parse().expect("a specification");
        let words = Words { variables: spec.variables, commands: vec!["help".into()] };
        assert_eq!(words.completions("h").1, ["hot", "hatch", "help"]);
        assert_eq!(words.completions("hot=true, ha"), (10, vec!["hatch".into()]));
        assert_eq!(words.completions("hot=true,hatch = O"), (17, vec!["OPEN".into()]));

        let mut words = words;
        words.variables[0].name = "eye.color=red".into();
        assert_eq!(words.completions("hatch=OPEN eye.color=r"), (11, vec!["eye.color=red".into()]));
        assert_eq!(words.completions("eye.color=red=t"), (14, vec!["true".into()]));
    }
}
