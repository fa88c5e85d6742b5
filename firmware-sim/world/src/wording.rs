//! Help for a name that is not known.

use synth_spec::{Advice, Help};

/// The most names that a hint lists.
const MOST_LISTED: usize = 12;

/// The known name that was probably meant, or else the nearest ones.
pub fn hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Help {
    let known = Vec::from_iter(known);
    let advice = nearest(name, &known).map(|meant| Advice::did_you_mean(name, meant));
    Help::from(advice).otherwise(help_to_choose(name, known))
}

/// As [`hint`], for a name in a trace or at a prompt, where there is no edit to try.
pub fn plain_hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known = Vec::from_iter(known);
    match nearest(name, &known) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => help_to_choose(name, known),
    }
}

fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let distance = |known: &str| strsim::osa_distance(&name.to_lowercase(), &known.to_lowercase());
    known
        .iter()
        .copied()
        .min_by_key(|known| distance(known))
        .filter(|it| distance(it) <= it.len() / 3)
}

fn help_to_choose(name: &str, mut known: Vec<&str>) -> String {
    match known.len() {
        0 => "there is none to choose from".into(),
        1..=MOST_LISTED => format!("the choices are `{}`", known.join("`, `")),
        _ => {
            known.sort_by(|a, b| {
                strsim::jaro_winkler(name, b).total_cmp(&strsim::jaro_winkler(name, a))
            });
            format!("among the choices are `{}`", known[..MOST_LISTED].join("`, `"))
        }
    }
}

/// What the TOML reader says, in our words, with help for an unknown key or choice.
pub fn toml_error(error: &toml::de::Error) -> (String, Help) {
    let message = error.message();
    let unknown =
        |(start, noun)| Some((message.strip_prefix(start)?.rsplit_once("`, expected ")?, noun));
    match [("unknown field `", "key"), ("unknown variant `", "choice")]
        .into_iter()
        .find_map(unknown)
    {
        Some(((name, known), noun)) => {
            (format!("unknown {noun} `{name}`"), hint(name, known.split('`').skip(1).step_by(2)))
        }
        None => (message.replace("missing field", "this table lacks the key"), Help::default()),
    }
}
