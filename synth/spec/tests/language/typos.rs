//! No slip of the pen drops a constraint in silence.

use synth_spec::{Diagnostic, Kind, Player};

use crate::support::{keeps, read, refusal};

const SLUGS: &str = "main.structuredslugs";

#[track_caller]
fn warnings(name: &str, text: &str) -> Vec<Diagnostic> {
    read(&[(name, text)]).expect("the text reads").warnings
}

#[track_caller]
fn assert_warns(name: &str, text: &str, words: &str) {
    let all = warnings(name, text);
    assert!(all.iter().any(|it| it.message.contains(words)), "{text}\n{all:?}");
}

#[test]
fn a_mistyped_heading_is_an_error_at_the_heading() {
    let headings = [
        "[SYS_LIVENESS",
        "SYS_LIVENESS]",
        "SYS_LIVENESS",
        "sys_liveness",
        "SYS_LIVENES",
        "[SYS_LIVENESS]]",
        "[[SYS_LIVENESS]",
        "[SYS-LIVENESS]",
        "[SYS LIVENESS]",
        "[ SYS_LIVENESS ]",
        "(SYS_LIVENESS)",
        "{SYS_LIVENESS}",
        "<SYS_LIVENESS>",
        "[SYS_LIVENESS]:",
        "[SYS_LIVENESS}",
        "SYS_LIVENESS:",
        "［SYS_LIVENESS］",
        "[SYS_GOALS]",
        "[MORE OUTPUT]",
        "[SYS_LIVENESS2]",
    ];
    for heading in headings {
        for before in ["", "[INPUT]\nwet\n[OUTPUT]\nfan\n", "[INPUT]\nwet\n[SYS_TRANS]\nwet\n"] {
            let text = format!("{before}{heading}\n!wet\n[OUTPUT]\nlamp\n");
            let error = read(&[(SLUGS, &text)]).expect_err(&text);
            let first = &error.diagnostics[0];
            assert!(first.message.starts_with("unknown section"), "{text}\n{error}");
            assert_eq!(error.sources.text(first.labels[0].span), heading);
        }
    }
    for heading in [
        "OUTPUT",
        "OUPUT",
        "Outputs",
        "ouput",
        "INPUT",
        "dry[OUTPUT]",
        "output",
        "OUTPUT]",
        "[OUTPUT] fan",
    ] {
        let text = format!("[INPUT]\nwet\n{heading}\nfan\n[SYS_LIVENESS]\nfan\n");
        assert!(refusal(SLUGS, &text).starts_with("unknown section"), "{heading}");
    }
}

#[test]
fn a_variable_may_look_like_a_heading_if_a_formula_reads_it() {
    let text = "[INPUT]\noutput\nINPUT1\ninput\noutput_a\n[OUTPUT]\na[0]\n[SYS_TRANS]\n| output a[0]'\n[output | input]";
    assert_eq!(read(&[(SLUGS, text)]).unwrap().spec.variables.len(), 5);
}

#[test]
fn a_formula_without_its_heading_is_no_variable() {
    for line in ["!wet", "wet->fan", "(wet)", "wet&fan", "level:0-3"] {
        let text = format!("[INPUT]\nwet\n[OUTPUT]\nfan\n{line}\n");
        assert_eq!(refusal(SLUGS, &text), "this cannot be a variable's name", "{line}");
    }
}

#[test]
fn a_title_and_a_heading_in_a_comment_get_warnings() {
    for name in [SLUGS, "main.slugsin", "main.txt"] {
        assert_warns(name, "My fan\nby me\n[OUTPUT]\nfan\n", "before the first section");
    }
    assert_warns(
        SLUGS,
        "[OUTPUT]\nfan\n[SYS_INIT]\n# [SYS_LIVENESS]\nfan\n",
        "heading is a comment",
    );
    assert_eq!(warnings(SLUGS, "[OUTPUT]\nfan\n#[SYS_INIT]\n#fan\n[SYS_TRANS]\nfan\n"), []);
}

#[test]
fn a_formula_may_read_a_bit_of_an_integer() {
    for (bit, place) in [("n@0.2.9", 0), ("n@1", 1), ("n@2", 2)] {
        let text = format!("[OUTPUT]\nn:2...9\n[SYS_TRANS]\n& {bit} ! {bit}'\n");
        let spec = read(&[(SLUGS, &text)]).unwrap().spec;
        let is_set = |value: i64| (value - 2) >> place & 1 == 1;
        for (now, next) in (2..=9).flat_map(|now| (2..=9).map(move |next| (now, next))) {
            let holds = keeps(&spec, (Player::System, Kind::Safety), &[now], &[next]);
            assert_eq!(holds, is_set(now) && !is_set(next), "{bit} {now} {next}");
        }
    }
    assert_eq!(refusal(SLUGS, "[OUTPUT]\nn:2...9\n[SYS_INIT]\nn@3\n"), "`n` has no such bit");
}

#[test]
fn a_slip_that_is_still_spectra_gets_a_warning() {
    let slips = [
        ("gar GF: y;", "label"),
        ("gar y --> !y\n & y;", "starts a comment"),
        ("/* first\ngar GF y;\n/* second */ gar y;", "lack its `*/`"),
        ("// goal\u{2028}gar GF y;\ngar y;", "part of this comment"),
        ("env boolean x; asm y -> next(x);", "no `alw` or `G`"),
    ];
    for (slip, words) in slips {
        assert_warns("main.spectra", &format!("sys boolean y;\n{slip}"), words);
    }
    let fine = "sys boolean y; --> the lamp\ngar G: alw y;--on\n/* was:\ngar GF y; */";
    assert_eq!(warnings("main.spectra", fine), []);
}

#[test]
fn the_cap_cuts_only_harmless_warnings() {
    let mut text = "sys boolean y; gar GF y;".to_owned();
    for at in 0..30 {
        text += &format!("define d{at} := y + 1; monitor boolean m{at} {{ alw false; }}\n");
    }
    let all = warnings("main.spectra", &text);
    let dropped = all.iter().filter(|it| it.message.starts_with("unused monitor")).count();
    assert_eq!((dropped, all.len()), (30, 30 + 10 + 1));
}

#[test]
fn a_next_output_is_marked_at_the_call_and_inside_it() {
    let text = "env boolean x; sys boolean y; predicate same(boolean b): next(b) = b;
        define calm := same(y); gar G calm | x;
        asm G same(x) & calm;";
    let reading = read(&[("main.spectra", text)]).unwrap();
    let [warning] = &reading.warnings[..] else { panic!("{:?}", reading.warnings) };
    let marked = warning.labels.iter().map(|it| reading.spec.sources.text(it.span));
    assert_eq!(marked.collect::<Vec<_>>(), ["calm", "next(b)"]);
    assert!(warning.help.as_ref().unwrap().contains("may answer otherwise"));
}

#[test]
fn another_tools_file_gets_one_error_that_names_the_format() {
    let files = [
        ("a.tlsf", "// lamp\nINFO {\n TITLE: \"lamp\"\n}\nMAIN {\n OUTPUTS { on; }\n}", "TLSF"),
        ("a.spectra", "# lamp\nSYS: on;\nSYSGOAL: []<>on;", "gr1c"),
        ("a.slugsin", "ENV: x;\nSYS: on;", "gr1c"),
        ("a.smv", "MODULE main\nVAR on: boolean;", "SMV"),
        ("a.cfg", "[INPUT_VARIABLES]\nx;", "Anzu"),
        ("a.spectra", "{\\rtf1\\ansi\nsys boolean on;\\\n}", "RTF"),
        ("a.spectra", "[OUTPUT]\non\n", "slugs"),
    ];
    for (name, text, format) in files {
        let error = read(&[(name, text)]).unwrap_err();
        assert!(
            matches!(&error.diagnostics[..], [only] if only.message.contains(format)),
            "{error}"
        );
    }
}
