//! Normalizes text for comparison, by case folding and by removing accents.

use unicode_normalization::UnicodeNormalization;

/// Lowers the case, collapses white space and applies Unicode NFC, so that texts which look alike are equal.
pub fn fold(text: &str) -> String {
    let lower = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    if lower.is_ascii() { lower } else { lower.nfc().collect() }
}

/// Does what [`fold`] does, and also removes accents and ligatures, which people often leave out when they type.
pub fn fold_accents(text: &str) -> String {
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
            fold_accents("STRAẞE  Straße Łódź İzmir ﬁord Ｃafe\u{301} ΟΔΌΣ"),
            "strasse strasse lodz izmir fiord cafe οδοσ"
        );
        assert_eq!(fold_accents("ｶﾞｲﾄﾞ 한국 कुल"), "ガイド 한국 कुल");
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
