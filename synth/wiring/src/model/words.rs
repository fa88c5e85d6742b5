//! Enums whose variants are words of `robot.toml`.

/// Declares such an enum, with its spellings.
macro_rules! words {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name {
            $(#[doc = concat!("`\"", $word, "\"`.")] $(#[$doc])* $variant),+
        }

        impl $name {
            /// Every variant, with its spelling.
            pub const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),+];

            /// How `robot.toml` spells it.
            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize].0
            }
        }
    };
}

pub(super) use words;
