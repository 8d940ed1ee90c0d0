//! Which images a question is about, worked out as a set of rows for each segment.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;
use tokio_util::sync::CancellationToken;

use super::{columns::Rows, found::Found, scan::Scanner, segment::Segment, snapshot::Snapshot, stopped};
use crate::{
    error::Result,
    library::{
        access::{Access, Scope, Shelf},
        query::{Query, Term, Test},
    },
};

/// More than anyone types, scope included.
const MANY_TERMS: usize = 12;
/// Each can stand for most of the tags that there are.
const MANY_PREFIXES: usize = 2;

#[derive(Clone)]
pub struct Filter {
    shelf: Shelf,
    /// An image must match a query of each.
    conditions: Vec<Vec<Query>>,
}

impl Filter {
    /// The images on `shelf` that are in any of `scopes`.
    pub fn within<'a>(shelf: Shelf, scopes: impl IntoIterator<Item = &'a Scope>) -> Self {
        Self { shelf, conditions: vec![scopes.into_iter().flat_map(Scope::queries).cloned().collect()] }
    }

    pub fn seen(access: &Access, shelf: Shelf) -> Self {
        Self::within(shelf, [access.scope_on(shelf)])
    }

    /// What a caller's search finds in the gallery.
    pub fn searched(access: &Access, search: &Query) -> Result<Self> {
        Ok(Self::seen(access, Shelf::Gallery).and(&access.reading_of(search)?))
    }

    pub fn and(self, query: &Query) -> Self {
        self.and_any(std::slice::from_ref(query))
    }

    pub fn and_any(mut self, queries: &[Query]) -> Self {
        self.conditions.push(queries.to_vec());
        self
    }

    pub(super) fn tests(&self) -> impl Iterator<Item = &Test> {
        self.conditions.iter().flatten().flat_map(Query::all_tests)
    }

    pub(super) fn is_wide(&self) -> bool {
        let prefixes = self.tests().filter(|test| matches!(test, Test::TagStartsWith(_))).count();
        let reads_each_row = |test: &Test| Scanner::takes(test) || matches!(test, Test::OneOf(_));
        self.tests().any(reads_each_row) || self.tests().count() > MANY_TERMS || prefixes > MANY_PREFIXES
    }
}

pub struct Plan<'a> {
    shelf: Shelf,
    conditions: Vec<Vec<(&'a Query, Option<Scanner<'a>>)>>,
    by_hash: &'a HashMap<String, Vec<i64>>,
    stop: &'a CancellationToken,
}

impl<'a> Plan<'a> {
    pub fn new(
        filter: &'a Filter,
        by_hash: &'a HashMap<String, Vec<i64>>,
        stop: &'a CancellationToken,
    ) -> Result<Self> {
        let with_scanner = |query| Ok((query, Scanner::new(query)?));
        let conditions = filter.conditions.iter().map(|queries| queries.iter().map(with_scanner).collect());
        Ok(Self { shelf: filter.shelf, conditions: conditions.collect::<Result<_>>()?, by_hash, stop })
    }

    pub fn run<'s>(&self, snapshot: &'s Snapshot) -> Result<Found<'s>> {
        let mut found = Vec::new();
        for part in &snapshot.parts {
            let (segment, mut rows) = (&*part.segment, FixedBitSet::clone(&part.current));
            match self.shelf {
                Shelf::Gallery => rows.difference_with(&segment.is_in_trash),
                Shelf::Trash => rows.intersect_with(&segment.is_in_trash),
            }
            for queries in &self.conditions {
                let among = std::mem::replace(&mut rows, segment.no_rows());
                for (query, scanner) in queries {
                    rows |= self.matching(segment, among.clone(), query, scanner.as_ref())?;
                }
            }
            found.push((segment, rows));
        }
        Ok(Found(found))
    }

    /// Texts are scanned last, and only those of the rows that are left.
    fn matching(
        &self,
        segment: &Segment,
        mut rows: FixedBitSet,
        query: &Query,
        scanner: Option<&Scanner>,
    ) -> Result<FixedBitSet> {
        let needs_scan = |terms: &&Vec<Term>| terms.iter().any(|term| Scanner::takes(&term.test));
        let (later, sooner): (Vec<_>, Vec<_>) = query.clauses.iter().partition(needs_scan);
        let mut known = Vec::new();
        sooner.iter().try_for_each(|terms| self.narrow(&mut rows, terms, segment, &mut known))?;
        if let Some(scanner) = scanner {
            known.extend(scanner.scan(segment, &rows, self.stop)?);
            later.iter().try_for_each(|terms| self.narrow(&mut rows, terms, segment, &mut known))?;
        }
        Ok(rows)
    }

    /// Keeps the `rows` for which a clause holds. `known` has the rows that pass each test so far.
    fn narrow<'t>(
        &self,
        rows: &mut FixedBitSet,
        terms: &'t [Term],
        segment: &Segment,
        known: &mut Vec<(&'t Test, FixedBitSet)>,
    ) -> Result<()> {
        let mut failing = rows.clone();
        for Term { negated, test } in terms {
            if self.stop.is_cancelled() {
                return Err(stopped());
            }
            let place = known.iter().position(|(other, _)| *other == test).unwrap_or(known.len());
            if place == known.len() {
                known.push((test, self.passing(segment, test)?));
            }
            match negated {
                true => failing.intersect_with(&known[place].1),
                false => failing.difference_with(&known[place].1),
            }
        }
        rows.difference_with(&failing);
        Ok(())
    }

    fn passing(&self, segment: &Segment, test: &Test) -> Result<FixedBitSet> {
        let mut rows = segment.no_rows();
        let mut take = |list: &Rows| list.iter().for_each(|row| rows.insert(row));
        match test {
            Test::Tag(tag) => segment.tag(tag.as_str()).into_iter().for_each(|tag| take(&tag.rows)),
            Test::TagStartsWith(prefix) if prefix.is_empty() => rows |= &segment.is_tagged,
            Test::TagStartsWith(prefix) => {
                segment.tags_starting_with(prefix).iter().for_each(|tag| take(&tag.rows))
            }
            Test::Untagged => {
                rows = segment.all_rows();
                rows.difference_with(&segment.is_tagged);
            }
            Test::Taken(days) => {
                rows = rows_where(&segment.days, |day| (days.start() <= day) & (day <= days.end()));
                rows &= &segment.is_dated;
            }
            Test::Type(wanted) => rows = rows_where(&segment.formats, |format| format == wanted),
            Test::Sha256(hash) => {
                rows.extend(
                    self.by_hash.get(hash).into_iter().flatten().filter_map(|seq| segment.row_of(*seq)),
                );
            }
            Test::ByName(name) => segment.by_uploaders_name.get(name).into_iter().for_each(take),
            Test::ById(id) => segment.by_uploaders_id.get(id).into_iter().for_each(take),
            Test::InLink(id) => segment.by_link.get(id).into_iter().for_each(take),
            Test::OneOf(ids) => rows = segment.rows_with_ids(ids),
            Test::AnyOf(queries) => {
                for query in queries.iter() {
                    rows |=
                        self.matching(segment, segment.all_rows(), query, Scanner::new(query)?.as_ref())?;
                }
            }
            // The scanner has answered the first two.
            Test::NameContains(_) | Test::Text(_) | Test::ByMe => {}
        }
        Ok(rows)
    }
}

/// Written so that the compiler tries many rows in one step.
pub fn rows_where<T>(column: &[T], passes: impl Fn(&T) -> bool) -> FixedBitSet {
    /// Moves the lowest bit of each of eight bytes into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let block = |values: &[T]| {
        let mut flags = [0_u8; usize::BITS as usize];
        flags.iter_mut().zip(values).for_each(|(flag, value)| *flag = passes(value).into());
        let bytes =
            flags.as_chunks().0.iter().map(|eight| u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56);
        bytes.rev().fold(0, |block, byte| block << 8 | byte as usize)
    };
    FixedBitSet::with_capacity_and_blocks(column.len(), column.chunks(usize::BITS as usize).map(block))
}
