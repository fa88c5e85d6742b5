//! Which kind of word comes next, judged by the tokens of the declaration so far.

use super::Device;
use crate::spectra::lexer::{self, Lexeme, Token};
use crate::spectra::lower::verbs;
use crate::spectra::parser::{DECLARATIONS, STATEMENTS};

pub(super) enum Place<'a> {
    /// Only these keywords. There are none where a new name is made up.
    Words(Vec<&'static str>),
    Declaration,
    Import {
        is_quoted: bool,
    },
    Type,
    /// The start of a statement, or one of these keywords.
    Statement(&'static [&'static str]),
    /// The start of an expression, or one of these keywords.
    Operand(Vec<&'static str>),
    /// After this device and a dot, at the start of a statement.
    Action(&'a str),
    /// After this device and a dot, anywhere else.
    Reading(&'a str),
    /// After an array and a dot.
    Fold,
    /// What this device's `color` is compared with.
    Color(&'a str),
    /// The name of an argument of this action or reading.
    Key(&'a str),
    /// The value of this key. An action's first argument has the action's name for its key.
    Argument(&'a str),
    /// An argument of a part, which may pass it on to any action.
    PartArgument,
}

/// The words that an operand follows, besides those that start a declaration or a statement.
const PREFIXES: [&str; 16] = [
    "ini", "alw", "G", "GF", "F", "Y", "O", "H", "S", "T", "U", "W", "xor", "when", "within", "do",
];

/// The start of the word that is being typed, and the tokens of its declaration before that. Nothing,
/// within a comment.
pub(super) fn split(before: &str) -> Option<(&str, Vec<Lexeme<'_>>)> {
    let mut is_in_a_comment = false;
    let mut all = lexer::lex_with_comments(before, |comment, _| {
        is_in_a_comment = comment.end == before.len() && !before[comment].starts_with("/*");
    });
    all.pop();
    let typed = match all.last() {
        _ if is_in_a_comment => return None,
        Some(last) if last.token == Token::Word && last.end as usize == before.len() => {
            &before[all.pop()?.start as usize..]
        }
        _ => "",
    };
    // A comment or a text that is not closed yet is a stray token.
    let line = before.rfind('\n').map_or(0, |at| at + 1);
    let is_open = |it: &Lexeme| it.start as usize >= line || it.text.starts_with("/*");
    match all.iter().position(|it| it.token == Token::Stray && is_open(it)) {
        Some(at @ 1..) if all[at - 1].text == "import" && all[at].text == "\"" => {
            Some((&before[all[at].end as usize..], all[at - 1..=at].to_vec()))
        }
        Some(_) => None,
        None => Some((typed, all.split_off(start_of_declaration(&all, before)))),
    }
}

/// As in the parser, a keyword at the start of a line ends a declaration that lacks its end.
fn start_of_declaration(all: &[Lexeme], text: &str) -> usize {
    let (mut start, mut depth) = (0, 0);
    for (at, token) in all.iter().enumerate() {
        let gap = at.checked_sub(1).map_or(0, |it| all[it].end) as usize..token.start as usize;
        let is_declaring =
            all.get(at + 1).is_none_or(|it| it.token != Token::Mark || it.text == "{");
        if DECLARATIONS.contains(&token.text) && is_declaring && text[gap].contains('\n') {
            (start, depth) = (at, 0);
        }
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        let is_over = match (all[start].text, token.text) {
            (_, ";") => depth <= 0,
            ("task" | "part" | "pattern" | "predicate" | "monitor" | "counter", "}") => {
                depth <= 0 && opens_a_block(&all[start..at])
            }
            ("import" | "spec", _) => at > start,
            _ => false,
        };
        if is_over {
            (start, depth) = (at + 1, 0);
        }
    }
    start
}

/// Where the innermost bracket is that is still open.
fn opener(tokens: &[Lexeme]) -> Option<usize> {
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" | "{" => open.push(at),
            ")" | "]" | "}" => drop(open.pop()),
            ";" => open.retain(|&it| tokens[it].text == "{"),
            _ => {}
        }
    }
    open.pop()
}

/// Whether that is the brace of a block, and not of a set or a type.
fn opens_a_block(tokens: &[Lexeme]) -> bool {
    opener(tokens).filter(|&at| tokens[at].text == "{").is_some_and(|at| {
        at > 0 && !matches!(tokens[at - 1].text, "in" | "var" | "monitor" | "(" | ",")
    })
}

pub(super) fn is_task(tokens: &[Lexeme]) -> bool {
    tokens.first().is_some_and(|it| matches!(it.text, "task" | "part"))
}

/// Whether a statement of a task, or a clause of a pattern, starts after these.
fn starts_a_statement(tokens: &[Lexeme]) -> bool {
    let [rest @ .., last] = tokens else { return false };
    opens_a_block(tokens)
        && (matches!(last.text, "{" | ";" | ":") || last.text == "}" && opens_a_block(rest))
}

pub(super) fn of<'a>(tokens: &[Lexeme<'a>], devices: &[Device]) -> Place<'a> {
    let texts = Vec::from_iter(tokens.iter().map(|it| it.text));
    let without = |count: usize| &tokens[..tokens.len() - count];
    let is_device = |name: &str| devices.iter().any(|it| it.name == name);
    let in_a_task = is_task(tokens);
    match texts[..] {
        [] => Place::Declaration,
        ["import", ref rest @ ..] => Place::Import { is_quoted: !rest.is_empty() },
        ["env" | "sys" | "aux" | "monitor"] | ["type", _, "="] => Place::Type,
        ["predicate", _, "("] | [.., "forall" | "exists", _, "in"] => Place::Type,
        ["asm" | "gar"] | ["asm" | "gar", _, ":"] => Place::Operand(vec!["alw", "GF", "ini", "G"]),
        ["task", _] => Place::Words(vec!["when"]),
        [_] | [.., "forall" | "exists"] => Place::Words(Vec::new()),
        [.., device, "."] if is_device(device) => {
            match in_a_task && starts_a_statement(without(2)) {
                true => Place::Action(device),
                false => Place::Reading(device),
            }
        }
        [.., "in", _, "."] | [.., ")", "."] => Place::Operand(Vec::new()),
        [.., "."] if tokens[tokens.len() - 2].token == Token::Number => Place::Words(Vec::new()),
        [.., "."] => Place::Fold,
        [.., device, ".", "color", "=" | "!="] => Place::Color(device),
        [.., "}"] if in_a_task && starts_a_statement(tokens) => Place::Statement(&["else", "or"]),
        _ if in_a_task && starts_a_statement(tokens) => Place::Statement(&[]),
        _ if starts_a_statement(tokens) => Place::Operand(vec!["ini", "G", "alw", "GF", "next"]),
        [.., "else"] if in_a_task => Place::Words(vec!["if", "whenever"]),
        [.., "any"] if in_a_task && starts_a_statement(without(1)) => Place::Words(vec!["order"]),
        [.., "var"] => Place::Type,
        [.., "together" | "either"] if in_a_task => Place::Words(Vec::new()),
        _ => in_brackets(&texts, opener(tokens)).unwrap_or_else(|| in_an_expression(tokens)),
    }
}

/// Among the arguments of an action or a reading, in a set of colours, or among new names.
fn in_brackets<'a>(texts: &[&'a str], opener: Option<usize>) -> Option<Place<'a>> {
    let (outside, inside) = texts.split_at(opener?);
    let in_a_task = matches!(texts[0], "task" | "part");
    let is_action = |name| in_a_task && verbs().any(|it| it.1 == name);
    let is_part = |name| in_a_task && !STATEMENTS.contains(name);
    Some(match (outside, inside) {
        (["env" | "sys" | "aux" | "monitor"] | ["type", _, "="] | [.., "var"], ["{", ..])
        | (["part" | "pattern", _], ["(", ..]) => Place::Words(Vec::new()),
        (&[.., device, ".", "color", "in"], [.., "{" | ","]) => Place::Color(device),
        (_, &["(", .., key, ":"]) => Place::Argument(key),
        (&[.., call], ["("]) if is_action(call) => Place::Argument(call),
        (&[.., call], ["(", .., ","]) if is_action(call) => Place::Key(call),
        ([.., "{" | ";" | "}" | ":", call], ["("] | ["(", .., ","]) if is_part(call) => {
            Place::PartArgument
        }
        (&[.., ".", reading], ["("] | ["(", .., ","]) => Place::Key(reading),
        _ => return None,
    })
}

fn in_an_expression<'a>(tokens: &[Lexeme]) -> Place<'a> {
    let in_a_task = is_task(tokens);
    let ends_an_operand = tokens.last().filter(|last| match last.token {
        Token::Mark => matches!(last.text, ")" | "]" | "}"),
        _ => {
            !(PREFIXES.contains(&last.text)
                || matches!(last.text, "&" | "|" | "->" | "<->" | "%")
                || in_a_task && STATEMENTS.contains(&last.text))
        }
    });
    let Some(last) = ends_an_operand else {
        let temporal: &[_] = if in_a_task { &[] } else { &["next", "GF", "F", "G"] };
        return Place::Operand([&["Y", "O", "H", "forall", "exists"], temporal].concat());
    };
    Place::Words(match tokens[0].text {
        "env" | "sys" | "aux" | "type" | "monitor" | "counter" => Vec::new(),
        _ if last.token == Token::Number => vec!["s", "ms", "ticks"],
        _ if in_a_task && opens_a_block(tokens) => vec!["until", "in"],
        "asm" | "gar" => vec!["within", "in", "S", "U", "W"],
        _ => vec!["in"],
    })
}
