//! From a file's bytes, however an editor saved them, to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. It also recognises the
/// Japanese, Chinese and Korean code pages. Other bytes are taken for Windows-1252: whatever the
/// one-byte code page, that keeps all that is ASCII in it. Every line end becomes `\n`, and every
/// non-breaking space a plain one.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => decode_as(UTF_16LE, bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => decode_as(UTF_16BE, bytes),
        _ => double_byte(bytes).unwrap_or_else(|| utf8_or_legacy(bytes)),
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{a0}', '\u{2007}', '\u{202f}'], " ")
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let character = |unit: &[u8; 4]| char::from_u32(number(*unit)).unwrap_or('\u{fffd}');
    bytes.as_chunks().0.iter().map(character).collect()
}

/// In Shift-JIS, Big5 and GBK the second byte of a character may look like ASCII: `表` ends in the
/// byte of `\`. So these cannot be read as a one-byte code page.
fn double_byte(bytes: &[u8]) -> Option<String> {
    if std::str::from_utf8(bytes).is_ok() {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let has_a_false_backslash = bytes.windows(2).any(|pair| pair[0] > 0x7F && pair[1] == b'\\');
    let fallbacks = if has_a_false_backslash { &[SHIFT_JIS, BIG5, GBK][..] } else { &[] };
    let mut candidates = std::iter::once(&guess).chain(fallbacks).filter(|it| !it.is_single_byte());
    let text =
        candidates.find_map(|it| it.decode_without_bom_handling_and_without_replacement(bytes))?;
    // A lone accented letter and the letter after it can pass for one such character.
    let has_a_word =
        text.chars().zip(text.chars().skip(1)).any(|(a, b)| !a.is_ascii() && !b.is_ascii());
    (has_a_word || has_a_false_backslash).then(|| text.into_owned())
}

/// A file that passed through two editors can hold both.
fn utf8_or_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&decode_as(WINDOWS_1252, chunk.invalid()));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "// é\nsys boolean y;\n";

    #[test]
    fn unicode_encodings_agree_with_and_without_a_mark() {
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(&bytes), TEXT);
            }
        }
    }

    #[test]
    fn east_asian_code_pages_are_read_with_no_false_backslash() {
        use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};
        let names = [
            (SHIFT_JIS, "表示のテスト"),
            (SHIFT_JIS, "ソ"),
            (SHIFT_JIS, "性能"),
            (BIG5, "這是測試功能的說明"),
            (GBK, "机器人的测试场景"),
            (EUC_KR, "로봇이 문을 엽니다"),
        ];
        for (encoding, name) in names {
            let text = format!("version = 1\nname = \"{name}\"\n");
            assert_eq!(decode(&encoding.encode(&text).0), text);
        }
        let french = "name = \"déjà arrêté\"\n";
        assert_eq!(decode(&encoding_rs::WINDOWS_1252.encode(french).0), french);
    }

    #[test]
    fn legacy_bytes_line_ends_and_hard_spaces_are_normalised() {
        assert_eq!(decode(b"// \xe9\r\nsys\xa0boolean\xc2\xa0y;\r\x1a"), TEXT);
    }
}
