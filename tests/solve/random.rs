//! Small random specifications, as text.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Boolean,
    Int(u8, u8),
    Enum,
}

#[derive(Clone)]
struct Variable {
    text: String,
    kind: Type,
}

/// With `existential`, it has a `GE` guarantee too.
pub(crate) fn specification(seed: u64, existential: bool) -> String {
    let random = &mut Rng::with_seed(seed);
    let mut text = String::from("spec Random\n");
    let inputs = declare(random, "env", ["a", "b"], &mut text);
    let outputs = declare(random, "sys", ["x", "y"], &mut text);
    let state = [inputs.clone(), outputs.clone()].concat();
    let next = |variables: &[Variable]| -> Vec<Variable> {
        variables
            .iter()
            .map(|v| Variable { text: format!("next({})", v.text), kind: v.kind })
            .collect()
    };

    let mut add = |most: usize, head: &str, guards: &[Variable], reads: &[Variable]| {
        for _ in 0..random.usize(..=most) {
            let guard =
                if guards.is_empty() { String::new() } else { formula(random, guards, 1) + " -> " };
            text += &format!("{head} {guard}{};\n", formula(random, reads, 1));
        }
    };
    add(1, "asm ini", &[], &inputs);
    add(2, "asm G", &state, &next(&inputs));
    add(usize::from(seed.is_multiple_of(4)), "asm G", &state, &state);
    add(3, "asm GF", &[], &state);
    add(1, "gar ini", &inputs, &outputs);
    add(3, "gar G", &[state.clone(), next(&inputs)].concat(), &next(&outputs));
    add(usize::from(seed.is_multiple_of(3)), "gar G", &state, &outputs);
    add(3, "gar GF", &[], &state);
    if let Some(counter) = outputs.iter().find(|v| matches!(v.kind, Type::Int(..))) {
        // Goals that take several steps to reach.
        text += &format!("gar G next({0}) <= {0} + 1 & {0} <= next({0}) + 1;\n", counter.text);
    }
    if existential {
        text +=
            &format!("gar GE {}, {};\n", formula(random, &state, 1), formula(random, &state, 1));
    }
    text
}

/// Also with variables that the guarantees fix: one by the old state, one by the new, and one only in the
/// states that can be reached.
#[allow(dead_code, reason = "not every suite that includes this file needs it")]
pub(crate) fn specification_with_monitors(seed: u64) -> String {
    specification(seed, false)
        + "aux boolean m; gar ini !m; gar G next(m) <-> next(y) & !m;
           sys Int(0..2) n; gar ini n = 0; gar G n < 2 -> (next(n) = 1 <-> b) & next(n) < 2;
           gar GF !m | Y b;"
}

fn declare(random: &mut Rng, owner: &str, names: [&str; 2], text: &mut String) -> Vec<Variable> {
    let kinds = [Type::Boolean, Type::Int(0, 2), Type::Int(1, 4), Type::Enum];
    let kinds = [kinds[random.usize(..kinds.len())], Type::Boolean];
    let declared = names.into_iter().zip(kinds).map(|(name, kind)| {
        let written = match kind {
            Type::Boolean => "boolean".to_owned(),
            Type::Int(low, high) => format!("Int({low}..{high})"),
            Type::Enum => "{P, Q, R}".to_owned(),
        };
        *text += &format!("{owner} {written} {name};\n");
        Variable { text: name.to_owned(), kind }
    });
    declared.collect()
}

fn formula(random: &mut Rng, variables: &[Variable], depth: u8) -> String {
    if depth > 0 && random.bool() {
        let operator = ["&", "|", "|", "<->"][random.usize(..4)];
        let [a, b] = [(); 2].map(|()| formula(random, variables, depth - 1));
        return format!("({a} {operator} {b})");
    }
    let Variable { text, kind } = &variables[random.usize(..variables.len())];
    match *kind {
        Type::Boolean => format!("{}{text}", if random.bool() { "!" } else { "" }),
        Type::Enum => format!(
            "({text} {} {})",
            ["=", "!="][random.usize(..2)],
            ["P", "Q", "R"][random.usize(..3)]
        ),
        Type::Int(low, high) => {
            format!(
                "({text} {} {})",
                ["=", "=", "!=", "<=", ">"][random.usize(..5)],
                random.u8(low..=high)
            )
        }
    }
}

/// Also with what the shortcuts look for: variables that never change, one of them with a single value; a
/// monitor that may have no next value; and goals that stay false once they are.
#[allow(dead_code, reason = "not every suite that includes this file needs it")]
pub(crate) fn specification_with_constants(seed: u64) -> String {
    let random = &mut Rng::with_seed(!seed);
    let mut text = specification(seed, false)
        + "env Int(0..2) k; env Int(1..3) one; sys boolean c; aux boolean broken; aux Int(0..2) n;
           asm G next(k) = k; asm G next(one) = one; asm ini one = 2; gar G next(c) <-> c;
           gar ini !broken & n = 0;\n";
    let named = [
        ("b", Type::Boolean),
        ("y", Type::Boolean),
        ("c", Type::Boolean),
        ("k", Type::Int(0, 2)),
        ("one", Type::Int(1, 3)),
        ("n", Type::Int(0, 2)),
    ];
    let state = named.map(|(text, kind)| Variable { text: text.to_owned(), kind });
    let lines = [
        "asm alw k != 1;",
        "asm G k != 0;",
        "asm GF @;",
        "gar ini c <-> k = 2;",
        "gar GF !broken;",
        "gar GF k = 1 | @;",
        "gar G @ & @ -> next(y) | next(k) = 0;",
        "gar G n = 1 & @ -> next(n) < 2;",
        "gar G next(n) = 2 -> next(y);",
    ];
    let always = [
        "gar G next(broken) <-> broken | @ & @;",
        "gar G y & n < 2 -> next(n) = n + 1; gar G !y | n = 2 -> next(n) = 0;",
    ];
    let chosen = Vec::from_iter(lines.into_iter().filter(|_| random.u8(..5) < 2));
    for line in chosen.into_iter().chain(always) {
        let mut line = line.to_owned();
        while line.contains('@') {
            line = line.replacen('@', &formula(random, &state, 1), 1);
        }
        text += &(line + "\n");
    }
    text
}
