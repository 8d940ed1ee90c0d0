//! Reads IPTC's older form (IIM): a series of numbered records, often inside a Photoshop resource.

use picket_query::TakenAt;

use super::{
    candidates::{Candidates, Rank},
    charset::CharsetDecoder,
};

const MAX_RECORDS: usize = 10_000;
const TRUNCATED: &str = "it is cut off";

const TITLE: u8 = 5;
const KEYWORD: u8 = 25;
const DATE: u8 = 55;
const TIME: u8 = 60;
const HEADLINE: u8 = 105;
const CAPTION: u8 = 120;

/// Adds an IPTC block's values to `candidates`. Values that come before an error are kept.
pub fn read(block: &[u8], candidates: &mut Candidates) -> Result<(), &'static str> {
    let mut records = Vec::new();
    let outcome = if block.starts_with(&[0x1C]) {
        list_records(block, &mut records)
    } else {
        list_resources(block, &mut records)
    };
    // A record can declare UTF-8, but it is often missing or wrong, so the encoding is detected.
    let decoder = CharsetDecoder::for_texts(records.iter().map(|(_, text)| *text));
    let all = |wanted: u8| {
        records.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, text)| decoder.read(text))
    };
    all(KEYWORD).for_each(|keyword| candidates.add_keyword(&keyword));
    all(CAPTION).for_each(|caption| candidates.add_caption(Rank::Preferred, &caption));
    all(HEADLINE).chain(all(TITLE)).for_each(|title| candidates.add_caption(Rank::Fallback, &title));
    let [date, time] = [DATE, TIME].map(|kind| all(kind).next().unwrap_or_default().replace(':', ""));
    candidates.add_date(Rank::Preferred, read_date(&date.replace('-', ""), &time));
    outcome
}

/// Parses a date such as `20190704` and a time such as `233000+0200`.
fn read_date(date: &str, time: &str) -> Option<TakenAt> {
    let day = format!("{}-{}-{}", date.get(..4)?, date.get(4..6)?, date.get(6..8)?);
    let with_time =
        || TakenAt::read(&format!("{day}T{}:{}:{}", time.get(..2)?, time.get(2..4)?, time.get(4..)?));
    with_time().or_else(|| TakenAt::read(&day))
}

/// Collects the records within Photoshop resources. Each resource has a signature, a number, a name and a
/// body, and the last two are padded to an even size.
fn list_resources<'a>(mut bytes: &'a [u8], records: &mut Vec<(u8, &'a [u8])>) -> Result<(), &'static str> {
    const IPTC: [u8; 2] = [4, 4];
    while let Some((&[_, _, _, _, high, low, name_length], _)) = bytes.split_first_chunk() {
        let rest = bytes.get(6 + (1 + usize::from(name_length)).next_multiple_of(2)..).ok_or(TRUNCATED)?;
        let Some((length, rest)) = rest.split_first_chunk() else { break };
        let length = u32::from_be_bytes(*length) as usize;
        if [high, low] == IPTC {
            list_records(&rest[..length.min(rest.len())], records)?;
        }
        bytes = rest.get(length..).ok_or(TRUNCATED)?.get(length % 2..).unwrap_or_default();
    }
    Ok(())
}

fn list_records<'a>(mut bytes: &'a [u8], records: &mut Vec<(u8, &'a [u8])>) -> Result<(), &'static str> {
    const APPLICATION_GROUP: u8 = 2;
    while let Some((&[0x1C, group, kind, high, low], mut rest)) = bytes.split_first_chunk() {
        let mut length = usize::from(u16::from_be_bytes([high & 0x7F, low]));
        if high & 0x80 != 0 {
            // In an extended record, those bytes give the size of the real length field.
            let digits = rest.split_off(..length).filter(|digits| digits.len() <= 4).ok_or(TRUNCATED)?;
            length = digits.iter().fold(0, |number, digit| number << 8 | usize::from(*digit));
        }
        let text = rest.split_off(..length).ok_or(TRUNCATED)?;
        if records.len() == MAX_RECORDS {
            return Err("it has over 10,000 records");
        } else if group == APPLICATION_GROUP
            && matches!(kind, TITLE | KEYWORD | DATE | TIME | HEADLINE | CAPTION)
        {
            records.push((kind, text));
        }
        bytes = rest;
    }
    if bytes.iter().all(|byte| *byte == 0) { Ok(()) } else { Err("a record makes no sense") }
}
