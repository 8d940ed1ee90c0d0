//! IPTC's older form (IIM): a run of numbered records, often inside one of Photoshop's resources.

use super::{
    said::{Rank, Said},
    text::Decoder,
};
use crate::library::taken::TakenAt;

const MAX_RECORDS: usize = 10_000;
const CUT_OFF: &str = "it is cut off";

const TITLE: u8 = 5;
const KEYWORD: u8 = 25;
const DATE: u8 = 55;
const TIME: u8 = 60;
const HEADLINE: u8 = 105;
const CAPTION: u8 = 120;

/// What comes before a fault is still taken.
pub fn read(block: &[u8], said: &mut Said) -> Result<(), &'static str> {
    let mut records = Vec::new();
    let outcome = if block.starts_with(&[0x1C]) {
        list_records(block, &mut records)
    } else {
        list_resources(block, &mut records)
    };
    // A record can say that the rest is UTF-8, but many leave it out, or are wrong.
    let decoder = Decoder::for_texts(records.iter().map(|(_, text)| *text));
    let all = |wanted: u8| {
        records.iter().filter(move |(kind, _)| *kind == wanted).map(|(_, text)| decoder.read(text))
    };
    all(KEYWORD).for_each(|keyword| said.add_keyword(&keyword));
    all(CAPTION).for_each(|caption| said.add_caption(Rank::First, &caption));
    all(HEADLINE).chain(all(TITLE)).for_each(|title| said.add_caption(Rank::Second, &title));
    let [date, time] = [DATE, TIME].map(|kind| all(kind).next().unwrap_or_default().replace(':', ""));
    said.add_date(Rank::First, read_date(&date.replace('-', ""), &time));
    outcome
}

/// As `20190704` and `233000+0200`.
fn read_date(date: &str, time: &str) -> Option<TakenAt> {
    let day = format!("{}-{}-{}", date.get(..4)?, date.get(4..6)?, date.get(6..8)?);
    let with_time =
        || TakenAt::read(&format!("{day}T{}:{}:{}", time.get(..2)?, time.get(2..4)?, time.get(4..)?));
    with_time().or_else(|| TakenAt::read(&day))
}

/// Each has a signature, a number, a name and a body. The last two are padded to an even size.
fn list_resources<'a>(mut bytes: &'a [u8], records: &mut Vec<(u8, &'a [u8])>) -> Result<(), &'static str> {
    const IPTC: [u8; 2] = [4, 4];
    while let Some((&[_, _, _, _, high, low, name_length], _)) = bytes.split_first_chunk() {
        let rest = bytes.get(6 + (1 + usize::from(name_length)).next_multiple_of(2)..).ok_or(CUT_OFF)?;
        let Some((length, rest)) = rest.split_first_chunk() else { break };
        let length = u32::from_be_bytes(*length) as usize;
        if [high, low] == IPTC {
            list_records(&rest[..length.min(rest.len())], records)?;
        }
        bytes = rest.get(length..).ok_or(CUT_OFF)?.get(length % 2..).unwrap_or_default();
    }
    Ok(())
}

fn list_records<'a>(mut bytes: &'a [u8], records: &mut Vec<(u8, &'a [u8])>) -> Result<(), &'static str> {
    const ABOUT_THE_PICTURE: u8 = 2;
    while let Some((&[0x1C, group, kind, high, low], mut rest)) = bytes.split_first_chunk() {
        let mut length = usize::from(u16::from_be_bytes([high & 0x7F, low]));
        if high & 0x80 != 0 {
            // That was the length of the length.
            let digits = rest.split_off(..length).filter(|digits| digits.len() <= 4).ok_or(CUT_OFF)?;
            length = digits.iter().fold(0, |number, digit| number << 8 | usize::from(*digit));
        }
        let text = rest.split_off(..length).ok_or(CUT_OFF)?;
        if records.len() == MAX_RECORDS {
            return Err("it has over 10,000 records");
        } else if group == ABOUT_THE_PICTURE
            && matches!(kind, TITLE | KEYWORD | DATE | TIME | HEADLINE | CAPTION)
        {
            records.push((kind, text));
        }
        bytes = rest;
    }
    if bytes.iter().all(|byte| *byte == 0) { Ok(()) } else { Err("a record makes no sense") }
}
