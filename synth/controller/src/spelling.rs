//! Words for the marks in the name of a reading or an action that a specification has in place.

/// `sonar.distance_mm<200` as `sonar_distance_mm_below_200`, and `straight(-150)` as
/// `straight_minus_150`. Any other kind of name stays as it is.
#[doc(hidden)]
pub fn spelt_out(name: &str) -> String {
    const WORDS: [(&str, &str); 5] =
        [(">=", " reached "), ("<", " below "), (">", " above "), ("=", " is "), ("-", " minus ")];
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.".contains(c);
    let (head, rest) = name.split_at(name.find(|c| !is_plain(c)).unwrap_or(name.len()));
    let is_reading = head.contains('.') && rest.starts_with(['<', '>', '=']);
    let is_timer = head.starts_with("timer") && rest.starts_with(">=");
    let is_call = !head.is_empty() && rest.starts_with('(') && rest.contains(')');
    if !(is_reading || is_timer || is_call) {
        return name.to_owned();
    }
    let text = WORDS.iter().fold(name.to_owned(), |text, (mark, word)| text.replace(mark, word));
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("_")
}

#[cfg(test)]
mod tests {
    use super::spelt_out;

    #[test]
    fn only_names_in_place_are_spelt_out() {
        for (name, words) in [
            ("eye.reflection(hysteresis:5)>-30", "eye_reflection_hysteresis_5_above_minus_30"),
            ("eye.color=red", "eye_color_is_red"),
            ("timer.2>=500ms", "timer_2_reached_500ms"),
            ("straight(500,speed:200)+again", "straight_500_speed_200_again"),
            ("stop()", "stop"),
        ] {
            assert_eq!(spelt_out(name), words);
        }
        for name in ["call[0]", "x@0.0.3", "a-b", "a<b", "base.done", "_x__y"] {
            assert_eq!(spelt_out(name), name);
        }
    }
}
