//! Help for a name that is not known.

/// The most names that a hint lists.
const MOST_LISTED: usize = 12;

/// The known name that was probably meant, or else the nearest ones.
pub fn hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let distance = |known: &str| strsim::osa_distance(&name.to_lowercase(), &known.to_lowercase());
    let mut known: Vec<&str> = known.into_iter().collect();
    match known.iter().min_by_key(|known| distance(known)) {
        None => "there is none to choose from".into(),
        Some(nearest) if distance(nearest) <= nearest.len() / 3 => {
            format!("did you mean `{nearest}`?")
        }
        Some(_) if known.len() <= MOST_LISTED => {
            format!("the choices are `{}`", known.join("`, `"))
        }
        Some(_) => {
            known.sort_by(|a, b| {
                strsim::jaro_winkler(name, b).total_cmp(&strsim::jaro_winkler(name, a))
            });
            format!("among the choices are `{}`", known[..MOST_LISTED].join("`, `"))
        }
    }
}

/// What the TOML reader says, in our words, with help for an unknown key or choice.
pub fn toml_error(error: &toml::de::Error) -> (String, Option<String>) {
    let message = error.message();
    let unknown =
        |(start, noun)| Some((message.strip_prefix(start)?.rsplit_once("`, expected ")?, noun));
    match [("unknown field `", "key"), ("unknown variant `", "choice")]
        .into_iter()
        .find_map(unknown)
    {
        Some(((name, known), noun)) => (
            format!("unknown {noun} `{name}`"),
            Some(hint(name, known.split('`').skip(1).step_by(2))),
        ),
        None => (message.replace("missing field", "this table lacks the key"), None),
    }
}
