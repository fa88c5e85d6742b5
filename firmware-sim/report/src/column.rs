//! Packs a long column of slowly changing integers into a short string. `data.js` unpacks it.
//!
//! The string lists the differences between neighbours, starting from 0. A difference is doubled, less one
//! if negative; a zero is followed by how many zeros it stands for. Each number is written five bits to
//! a digit, lowest first, and a digit's sixth bit says that another follows.
//!
//! For example, 0, 0, 1, 1, 1, 0 has the differences 0, 0, 1, 0, 0, -1. Those become the numbers 0 2, 2,
//! 0 2, 1, and the string `ACCACB`.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

pub(super) fn pack(values: impl IntoIterator<Item = i64>) -> String {
    let mut text = String::new();
    let (mut last, mut repeats) = (0, 0);
    for value in values {
        if value == last {
            repeats += 1;
            continue;
        }
        push_repeats(&mut text, std::mem::take(&mut repeats));
        push(&mut text, u128::from(value.abs_diff(last)) * 2 - u128::from(value < last));
        last = value;
    }
    push_repeats(&mut text, repeats);
    text
}

fn push_repeats(text: &mut String, repeats: u128) {
    if repeats > 0 {
        push(text, 0);
        push(text, repeats);
    }
}

fn push(text: &mut String, mut number: u128) {
    while number >= 32 {
        text.push(DIGITS[32 + (number % 32) as usize].into());
        number /= 32;
    }
    text.push(DIGITS[number as usize].into());
}

#[cfg(test)]
mod tests {
    use super::pack;

    #[test]
    fn differences_and_repeats_are_packed() {
        assert_eq!(pack([0, 0, 1, 1, 1, 0, 16]), "ACCACBgB");
    }

    #[test]
    fn a_column_that_never_changes_takes_no_room() {
        assert_eq!(pack(std::iter::repeat_n(3, 100_000)).len(), 6);
    }
}
