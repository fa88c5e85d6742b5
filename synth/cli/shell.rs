//! Commands as the user's shell reads them.

use std::path::Path;

#[derive(Clone, Copy)]
enum Dialect {
    Posix,
    Cmd,
    PowerShell,
}

impl Dialect {
    /// Git's bash sets `MSYSTEM`, and cmd.exe sets `PROMPT`. A wrong guess between the two of Windows
    /// matters only for a path with `$`, `%` or a backtick.
    fn of_user() -> Self {
        let is_set = |name| std::env::var_os(name).is_some();
        if !cfg!(windows) || is_set("MSYSTEM") {
            Self::Posix
        } else if is_set("PROMPT") {
            Self::Cmd
        } else {
            Self::PowerShell
        }
    }

    fn quote(self, text: &str) -> String {
        let (marks, text) = match self {
            Self::Posix => ("_-./", text),
            // A backslash would take the meaning from a closing quote.
            _ if text.ends_with(":\\") => (r"_-./\:", text),
            _ => (r"_-./\:", text.trim_end_matches('\\')),
        };
        match self {
            _ if text.chars().all(|c| c.is_alphanumeric() || marks.contains(c)) => text.into(),
            Self::Posix => format!("'{}'", text.replace('\'', r"'\''")),
            Self::Cmd => format!("\"{}\"", text.replace('%', "\"^%\"")),
            Self::PowerShell => {
                let escape =
                    |c: char| if "$`“”„".contains(c) { format!("`{c}") } else { c.into() };
                format!("\"{}\"", String::from_iter(text.chars().map(escape)))
            }
        }
    }
}

/// A path as it can be pasted into the user's shell.
pub(crate) fn argument(path: &Path) -> String {
    let text = path.to_string_lossy();
    Dialect::of_user().quote(&if text.starts_with('-') { format!("./{text}") } else { text.into() })
}

/// The program of a command that the user gave, and the rest. A path with spaces stands in double quotes.
pub(crate) fn program_of(command: &str) -> (&str, &str) {
    let command = command.trim();
    let quoted = command.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    quoted.or_else(|| command.split_once(char::is_whitespace)).unwrap_or((command, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shell_gets_its_own_quotes() {
        let quoted =
            |text| [Dialect::Posix, Dialect::Cmd, Dialect::PowerShell].map(|it| it.quote(text));
        assert_eq!(quoted("robots/été"), ["robots/été"; 3]);
        assert_eq!(quoted(r"C:\lift"), [r"'C:\lift'", r"C:\lift", r"C:\lift"]);
        assert_eq!(quoted("Ann's lift"), [r"'Ann'\''s lift'", "\"Ann's lift\"", "\"Ann's lift\""]);
        assert_eq!(quoted(r"a b\"), [r"'a b\'", "\"a b\"", "\"a b\""]);
        assert_eq!(quoted("$5%"), ["'$5%'", "\"$5\"^%\"\"", "\"`$5%\""]);
    }

    #[test]
    fn a_program_with_spaces_is_quoted() {
        assert_eq!(program_of(" zig cc -s"), ("zig", "cc -s"));
        assert_eq!(program_of(r#""C:\My Tools\zig" cc"#), (r"C:\My Tools\zig", " cc"));
        assert_eq!(program_of("gcc"), ("gcc", ""));
    }
}
