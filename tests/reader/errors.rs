//! What is refused, and in which words.

use crate::common::Folder;
use crate::snapshot;

#[test]
fn several_syntax_errors() {
    snapshot(
        "several_syntax_errors",
        false,
        "env boolean button
sys boolean light;
gar G (button && light);
gar GF (light;
gaurantee ini !light;
gar G light' <-> button;",
    );
}

#[test]
fn syntax_and_name_errors_together() {
    snapshot(
        "syntax_and_name_errors_together",
        false,
        "env boolean a, b;
sys boolean light;
gar G b -> next(ligth);",
    );
}

#[test]
fn misspelt_names() {
    snapshot(
        "misspelt_names",
        false,
        "type Direction = {UP, DOWN, STOP};
env boolean button;
sys Direction motor;
sys Directon spare;
sys bool flag;
predicate moving(): motor != STOP;
gar G buton -> next(motor) = STPO;
gar GF motor = SIDEWAYS | movng();",
    );
}

#[test]
fn constant_of_another_enum() {
    snapshot(
        "constant_of_another_enum",
        false,
        "sys {OPEN, CLOSED} door;
sys {ON, OFF} light;
gar ini door = OFF;",
    );
}

#[test]
fn wrong_types() {
    snapshot(
        "wrong_types",
        false,
        "env Int(0..3) floor;
sys {UP, DOWN} motor;
sys boolean[3] lamp;
gar G floor & lamp[0];
gar G motor = 1;
gar GF lamp;
gar G !motor = UP;
gar G 0 < floor < 3;",
    );
}

#[test]
fn operators_of_ltl() {
    snapshot(
        "operators_of_ltl",
        false,
        "env boolean request;
sys boolean grant;
define later := F grant;
gar alw later;
gar G (request -> X grant);
gar eventually grant;
gar FG grant;
gar request -> F (grant & G grant);",
    );
}

#[test]
fn conditionals() {
    snapshot(
        "conditionals",
        false,
        "env boolean dark;
sys Int(0..2) lamp;
gar alw if dark then lamp = 2;
gar alw if (dark) then lamp = 2 else lamp = 0;
gar alw lamp = (dark ? 2 : 0);",
    );
}

#[test]
fn missing_pattern_file() {
    snapshot(
        "missing_pattern_file",
        false,
        r#"import "Patterns.spectra"
env boolean request;
sys boolean grant;
gar pRespondsToS(request, grant);"#,
    );
}

#[test]
fn built_in_pattern_without_its_import() {
    snapshot(
        "built_in_pattern_without_its_import",
        false,
        "env boolean request;
sys boolean grant;
gar response(request, grant);",
    );
}

#[test]
fn misused_patterns() {
    snapshot(
        "misused_patterns",
        false,
        r#"import "synth:patterns"
env boolean request;
sys Int(0..3) level;
gar response(request);
gar request & existence(level = 0);
gar existence(level);"#,
    );
}

#[test]
fn indices_out_of_range() {
    snapshot(
        "indices_out_of_range",
        false,
        "env Int(0..3) floor;
sys boolean[3] lamp;
predicate above(Int(0..2) i): lamp[i + 1];
gar G floor < 3 -> lamp[floor];
gar G forall i in Int(0..2). above(i);
gar lamp[0][1];",
    );
}

#[test]
fn misplaced_next() {
    snapshot(
        "misplaced_next",
        false,
        "env boolean x;
sys boolean y;
define step := next(x) != x;
gar next(y);
gar G next(step);
gar G y <-> O step;
gar trig [step] |=> [y];",
    );
}

#[test]
fn bad_declarations() {
    snapshot(
        "bad_declarations",
        false,
        "env Int(3..1) a;
env Int(-1..1) b;
sys boolean[0] c;
sys boolean d;
sys Int(0..d) e;
sys boolean d;
define p := q; q := !p;
gar p & 4 mod a = 0;",
    );
}

#[test]
fn unclosed_comment() {
    snapshot(
        "unclosed_comment",
        false,
        "sys boolean y;
/* gar y;",
    );
}

#[test]
fn no_variable() {
    snapshot("no_variable", false, "spec Empty");
}

#[test]
fn json_locates_each_error_in_characters() {
    let folder = Folder::with_spec("sys boolean y;\n/* é */ gar why;");
    let result = folder.synth(&["check", "spec.spectra", "--json"]).exits(2).json();
    let error = &result["diagnostics"][0];
    assert_eq!(error["message"], "unknown name `why`");
    assert_eq!((&error["file"], &error["line"]), (&"spec.spectra".into(), &2.into()));
    assert_eq!((&error["column"], &error["labels"][0]["end_column"]), (&13.into(), &16.into()));
}

#[test]
fn a_flood_of_errors_on_a_long_line_stays_readable() {
    let names: Vec<String> = (0..5000).map(|number| format!("unknown{number}")).collect();
    let folder = Folder::with_spec(&format!("sys boolean y; gar {};", names.join(" & ")));
    let ran = folder.synth(&["check", "spec.spectra"]).exits(2);
    assert!(ran.err.len() < 20_000 && ran.err.contains("further errors are not shown"));
}
