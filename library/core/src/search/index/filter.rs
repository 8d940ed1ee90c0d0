//! Which images a search is about, worked out as a set of rows for each segment.

use std::collections::HashMap;

use fixedbitset::FixedBitSet;
use picket_query::{Predicate, Query, Term};
use tokio_util::sync::CancellationToken;

use super::{
    columns::{Rows, rows_where},
    matches::Matches,
    scan::{Scanner, stopped},
    segment::Segment,
    snapshot::Snapshot,
};
use crate::{
    access::{Access, scope::Scope},
    error::Result,
    model::image::Area,
};

/// More than anyone types, scope included.
const MANY_TERMS: usize = 12;
/// Each can stand for most of the tags that there are.
const MANY_PREFIXES: usize = 2;

#[derive(Clone)]
pub struct Filter {
    area: Area,
    /// An image must match a query of each.
    conditions: Vec<Vec<Query>>,
}

impl Filter {
    /// The images in `area` that are in any of `scopes`.
    pub fn within<'a>(area: Area, scopes: impl IntoIterator<Item = &'a Scope>) -> Self {
        Self { area, conditions: vec![scopes.into_iter().flat_map(Scope::queries).cloned().collect()] }
    }

    pub fn visible(access: &Access, area: Area) -> Self {
        Self::within(area, [access.scope_in(area)])
    }

    /// What a caller's search finds in the gallery.
    pub fn searched(access: &Access, search: &Query) -> Result<Self> {
        Ok(Self::visible(access, Area::Gallery).and(&access.interpret(search)?))
    }

    pub fn and(self, query: &Query) -> Self {
        self.and_any(std::slice::from_ref(query))
    }

    pub fn and_any(mut self, queries: &[Query]) -> Self {
        self.conditions.push(queries.to_vec());
        self
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.conditions.iter().flatten().flat_map(Query::all_predicates)
    }

    pub(crate) fn is_expensive(&self) -> bool {
        let prefixes =
            self.predicates().filter(|predicate| matches!(predicate, Predicate::TagStartsWith(_))).count();
        let reads_each_row =
            |predicate: &Predicate| Scanner::takes(predicate) || matches!(predicate, Predicate::OneOf(_));
        self.predicates().any(reads_each_row)
            || self.predicates().count() > MANY_TERMS
            || prefixes > MANY_PREFIXES
    }
}

pub struct Plan<'a> {
    area: Area,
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
        Ok(Self { area: filter.area, conditions: conditions.collect::<Result<_>>()?, by_hash, stop })
    }

    pub fn run<'s>(&self, snapshot: &'s Snapshot) -> Result<Matches<'s>> {
        let mut found = Vec::new();
        for part in &snapshot.parts {
            let (segment, mut rows) = (&*part.segment, FixedBitSet::clone(&part.current));
            match self.area {
                Area::Gallery => rows.difference_with(&segment.is_in_trash),
                Area::Trash => rows.intersect_with(&segment.is_in_trash),
            }
            for queries in &self.conditions {
                let among = std::mem::replace(&mut rows, segment.no_rows());
                for (query, scanner) in queries {
                    rows |= self.matching(segment, among.clone(), query, scanner.as_ref())?;
                }
            }
            found.push((segment, rows));
        }
        Ok(Matches(found))
    }

    /// Texts are scanned last, and only those of the rows that are left.
    fn matching(
        &self,
        segment: &Segment,
        mut rows: FixedBitSet,
        query: &Query,
        scanner: Option<&Scanner>,
    ) -> Result<FixedBitSet> {
        let needs_scan = |terms: &&Vec<Term>| terms.iter().any(|term| Scanner::takes(&term.predicate));
        let (later, sooner): (Vec<_>, Vec<_>) = query.clauses.iter().partition(needs_scan);
        let mut known = Vec::new();
        sooner.iter().try_for_each(|terms| self.narrow(&mut rows, terms, segment, &mut known))?;
        if let Some(scanner) = scanner {
            known.extend(scanner.scan(segment, &rows, self.stop)?);
            later.iter().try_for_each(|terms| self.narrow(&mut rows, terms, segment, &mut known))?;
        }
        Ok(rows)
    }

    /// Keeps the `rows` for which a clause holds. `known` has the rows that pass each predicate so far.
    fn narrow<'t>(
        &self,
        rows: &mut FixedBitSet,
        terms: &'t [Term],
        segment: &Segment,
        known: &mut Vec<(&'t Predicate, FixedBitSet)>,
    ) -> Result<()> {
        let mut failing = rows.clone();
        for Term { negated, predicate } in terms {
            if self.stop.is_cancelled() {
                return Err(stopped());
            }
            let place = known.iter().position(|(other, _)| *other == predicate).unwrap_or(known.len());
            if place == known.len() {
                known.push((predicate, self.passing(segment, predicate)?));
            }
            match negated {
                true => failing.intersect_with(&known[place].1),
                false => failing.difference_with(&known[place].1),
            }
        }
        rows.difference_with(&failing);
        Ok(())
    }

    fn passing(&self, segment: &Segment, predicate: &Predicate) -> Result<FixedBitSet> {
        let mut rows = segment.no_rows();
        let mut take = |list: &Rows| list.iter().for_each(|row| rows.insert(row));
        match predicate {
            Predicate::Tag(tag) => segment.tag(tag.as_str()).into_iter().for_each(|tag| take(&tag.rows)),
            Predicate::TagStartsWith(prefix) if prefix.is_empty() => rows |= &segment.is_tagged,
            Predicate::TagStartsWith(prefix) => {
                segment.tags_starting_with(prefix).iter().for_each(|tag| take(&tag.rows))
            }
            Predicate::Untagged => {
                rows = segment.all_rows();
                rows.difference_with(&segment.is_tagged);
            }
            Predicate::Taken(days) => {
                rows = rows_where(&segment.days, |day| (days.start() <= day) & (day <= days.end()));
                rows &= &segment.is_dated;
            }
            Predicate::Type(wanted) => rows = rows_where(&segment.formats, |format| format == wanted),
            Predicate::Sha256(hash) => {
                rows.extend(
                    self.by_hash.get(hash).into_iter().flatten().filter_map(|seq| segment.row_of(*seq)),
                );
            }
            Predicate::ByName(name) => segment.by_uploaders_name.get(name).into_iter().for_each(take),
            Predicate::ById(id) => segment.by_uploaders_id.get(id).into_iter().for_each(take),
            Predicate::InLink(id) => segment.by_link.get(id).into_iter().for_each(take),
            Predicate::OneOf(ids) => rows = segment.rows_with_ids(ids),
            Predicate::AnyOf(queries) => {
                for query in queries.iter() {
                    rows |=
                        self.matching(segment, segment.all_rows(), query, Scanner::new(query)?.as_ref())?;
                }
            }
            // The scanner has answered the first two.
            Predicate::NameContains(_) | Predicate::Text(_) | Predicate::ByMe => {}
        }
        Ok(rows)
    }
}
