//! `name:` and `text:`. All of a query's words are looked for in one pass, so 32 cost little more than one.

use aho_corasick::{
    Anchored,
    automaton::{Automaton, StateID},
    dfa::DFA,
};
use fixedbitset::FixedBitSet;
use picket_query::{MAX_TERMS, Predicate, Query};
use tokio_util::sync::CancellationToken;

use super::{columns::rows_where, segment::Segment};
use crate::error::{Error, Result};

/// A bit for each word.
type Marks = u32;
const _: () = assert!(MAX_TERMS <= Marks::BITS as usize);

/// The automaton has only so much of each word, since the time to build it grows with the square of that.
const HEAD_BYTES: usize = 32;
const ROWS_BETWEEN_CHECKS: usize = 4096;

pub struct Scanner<'a> {
    predicates: Vec<&'a Predicate>,
    /// Those that are longer than their heads, each with its mark.
    long_words: Vec<(Marks, &'a str)>,
    automaton: DFA,
    start: StateID,
    /// For each state, the words that end there.
    marks: Vec<Marks>,
    /// Which words are those of `text:`.
    of_text: Marks,
}

impl<'a> Scanner<'a> {
    pub fn takes(predicate: &Predicate) -> bool {
        word(predicate).is_some()
    }

    /// `None` if the query has no such words.
    pub fn new(query: &'a Query) -> Result<Option<Self>> {
        let (predicates, words): (Vec<_>, Vec<_>) =
            query.predicates().filter_map(|predicate| Some((predicate, word(predicate)?))).unzip();
        if predicates.is_empty() {
            return Ok(None);
        }
        let heads = Vec::from_iter(words.iter().map(|word| &word.as_bytes()[..word.len().min(HEAD_BYTES)]));
        let marked = words.into_iter().enumerate().map(|(bit, word)| (1 << bit, word));
        let long_words = marked.filter(|(_, word)| word.len() > HEAD_BYTES).collect();
        let automaton = DFA::builder().prefilter(false).build(&heads).map_err(Error::internal)?;
        let start = automaton.start_state(Anchored::No).map_err(Error::internal)?;
        // Every state is the start of some word.
        let states = heads.iter().flat_map(|head| {
            head.iter().scan(start, |state, byte| {
                *state = automaton.next_state(Anchored::No, *state, *byte);
                Some(*state)
            })
        });
        let states = Vec::from_iter(states);
        let mut marks = vec![0; states.iter().fold(start, |last, state| last.max(*state)).as_usize() + 1];
        for state in states.into_iter().filter(|state| automaton.is_match(*state)) {
            let ending = (0..automaton.match_len(state)).map(|index| automaton.match_pattern(state, index));
            marks[state.as_usize()] = ending.fold(0, |marks, word| marks | 1 << word.as_usize());
        }
        let of_text = predicates
            .iter()
            .rev()
            .fold(0, |marks, predicate| marks << 1 | Marks::from(matches!(predicate, Predicate::Text(_))));
        Ok(Some(Self { predicates, long_words, automaton, start, marks, of_text }))
    }

    /// The rows that pass each predicate. Outside `among`, they mean nothing.
    pub fn scan(
        &self,
        segment: &Segment,
        among: &FixedBitSet,
        stop: &CancellationToken,
    ) -> Result<impl Iterator<Item = (&'a Predicate, FixedBitSet)>> {
        let mut found: Vec<Marks> = vec![0; among.len()];
        for (done, row) in among.ones().enumerate() {
            if done % ROWS_BETWEEN_CHECKS == 0 && stop.is_cancelled() {
                return Err(stopped());
            }
            found[row] = self.find(segment.names.get(row));
            if self.of_text != 0 {
                found[row] &= if segment.has_plain_name[row] { Marks::MAX } else { !self.of_text };
                found[row] |= self.find(segment.words.get(row)) & self.of_text;
            }
        }
        for tag in segment.tags.iter().filter(|_| self.of_text != 0) {
            let marks = self.find(&tag.plain_name) & self.of_text;
            tag.rows.iter().take_while(|_| marks != 0).for_each(|row| found[row] |= marks);
        }
        let predicates = self.predicates.iter().enumerate();
        Ok(predicates
            .map(move |(bit, predicate)| (*predicate, rows_where(&found, |marks| marks >> bit & 1 == 1))))
    }

    #[inline]
    fn find(&self, text: &str) -> Marks {
        let (mut state, mut found) = (self.start, 0);
        for byte in text.bytes() {
            state = self.automaton.next_state(Anchored::No, state, byte);
            found |= self.marks[state.as_usize()];
        }
        for (mark, word) in self.long_words.iter().take(if found == 0 { 0 } else { MAX_TERMS }) {
            if found & mark != 0 && !text.contains(word) {
                found ^= mark;
            }
        }
        found
    }
}

fn word(predicate: &Predicate) -> Option<&str> {
    match predicate {
        Predicate::NameContains(word) | Predicate::Text(word) => Some(word),
        _ => None,
    }
}

/// The error of a search whose caller has gone, which nobody is left to read.
pub fn stopped() -> Error {
    Error::InvalidRequest("The search was stopped".into())
}
