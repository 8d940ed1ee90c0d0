//! The two ways in which texts are made comparable.

use unicode_normalization::UnicodeNormalization;

/// Makes texts that a person would call the same into the same bytes.
pub fn fold(text: &str) -> String {
    let lower = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    if lower.is_ascii() { lower } else { lower.nfc().collect() }
}

/// As [`fold`], and also as someone would type it who has no key for its accents or ligatures.
pub fn plain(text: &str) -> String {
    if text.is_ascii() {
        return fold(text);
    }
    let mut plain = String::new();
    for letter in text.nfkd().flat_map(char::to_lowercase) {
        match letter {
            // Latin, Greek and Cyrillic accents, and the vowel signs that Hebrew and Arabic mostly leave out.
            '\u{300}'..='\u{36F}' | '\u{591}'..='\u{5BD}' | '\u{64B}'..='\u{652}' => {}
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            'þ' => plain.push_str("th"),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' | 'ð' => plain.push('d'),
            'ħ' => plain.push('h'),
            'ı' => plain.push('i'),
            'ς' => plain.push('σ'),
            '’' => plain.push('\''),
            other => plain.push(other),
        }
    }
    fold(&plain)
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn plain_text_has_no_case_accents_or_ligatures_but_keeps_other_scripts_letters_apart() {
        assert_eq!(
            plain("STRAẞE  Straße Łódź İzmir ﬁord Ｃafe\u{301} ΟΔΌΣ"),
            "strasse strasse lodz izmir fiord cafe οδοσ"
        );
        assert_eq!(plain("ｶﾞｲﾄﾞ 한국 कुल"), "ガイド 한국 कुल");
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        /// Otherwise a stored tag could not be found, or removed, by its own name.
        #[test]
        fn folding_twice_changes_nothing(text in r"(\PC|[ΣİẞǅÅK\u{300}-\u{345} ]){0,12}") {
            prop_assert_eq!(fold(&fold(&text)), fold(&text));
        }
    }
}
