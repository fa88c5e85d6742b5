//! The results as JUnit XML: a test case for each run.

use synth_run::Run;
use synth_spec::Spec;

use super::{Results, show};

/// Without results the specification is unrealizable, which is one failed case.
pub(super) fn of(spec: &Spec, results: Option<&Results>) -> String {
    let (tests, failures, cases) = match results {
        Some(results @ Results { runs, .. }) => (
            runs.len(),
            runs.iter().filter(|run| !run.passed()).count(),
            runs.iter().map(|run| case(spec, results, run)).collect(),
        ),
        None => (1, 1, unrealizable(spec)),
    };
    let counts = format!(r#"tests="{tests}" failures="{failures}" errors="0""#);
    let name = escaped(&spec.name);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites {counts}>
  <testsuite name="{name}" {counts}>
{cases}  </testsuite>
</testsuites>
"#
    )
}

fn unrealizable(spec: &Spec) -> String {
    format!(
        r#"    <testcase name="The specification is realizable" classname="{}">
      <failure type="unrealizable" message="there is no controller to run; `synth explain` says why"/>
    </testcase>
"#,
        escaped(&spec.name)
    )
}

fn case(spec: &Spec, results: &Results, run: &Run) -> String {
    let (name, class) = (escaped(&run.title), escaped(&spec.name));
    let file =
        run.file.as_ref().map(|file| format!(" file=\"{}\"", escaped(file))).unwrap_or_default();
    let mut xml = format!("    <testcase name=\"{name}\" classname=\"{class}\"{file}>\n");
    let violations = Vec::from_iter(run.violations.iter().filter(|violation| violation.fails()));
    if let Some(first) = violations.first() {
        let mut lines = Vec::new();
        for violation in &violations {
            lines.push(show::heading(violation));
            lines.extend(show::details(spec, violation));
        }
        lines.extend(results.advice());
        let (kind, message, text) =
            (first.blame.name(), escaped(&first.message), escaped(&lines.join("\n")));
        xml += &format!("      <failure type=\"{kind}\" message=\"{message}\">{text}</failure>\n");
    }
    let log = [vec![format!("ran {}", run.exercised)], show::events(run)].concat().join("\n");
    xml + &format!("      <system-out>{}</system-out>\n    </testcase>\n", escaped(&log))
}

/// XML 1.0 has no way to write most control characters.
fn escaped(text: &str) -> String {
    let forbidden = |c: char| {
        matches!(c, '\u{fffe}' | '\u{ffff}') || (c.is_control() && c != '\n' && c != '\t')
    };
    let text = text.replace(forbidden, "\u{fffd}").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
