//! The CSV files of an iCloud Photos export, as Apple writes them or a spreadsheet saves them again.

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::json::means_no;

/// The name under which a picture's own rows are sent with it.
pub(super) const DETAILS_NAME: &str = "Photo Details.csv";
const NAME_COLUMN: &str = "imgname";
const MAX_LINES_TO_HEADER: usize = 40;

#[derive(Debug, PartialEq)]
pub struct Row {
    /// The picture's file name.
    pub name: String,
    /// It is hidden or deleted, or the row does not plainly say that it is neither.
    pub is_hidden: bool,
    /// As it is written, such as `Saturday March 3,2018 9:15 AM GMT`.
    pub created: String,
}

/// Reads `Photo Details.csv`.
pub fn details(text: &str) -> Result<Vec<Row>, &'static str> {
    let table = Table::read(text)?;
    if ["hidden", "deleted"].iter().any(|name| table.column(name).is_none()) {
        return Err("it lacks the column hidden or deleted");
    }
    let row = |cells: &Vec<String>| Row {
        name: table.cell(cells, NAME_COLUMN).to_owned(),
        is_hidden: !["hidden", "deleted"]
            .iter()
            .all(|flag| means_no(&table.cell(cells, flag).to_ascii_lowercase())),
        created: table.cell(cells, "originalcreationdate").to_owned(),
    };
    Ok(table.records.iter().map(row).collect())
}

/// Reads the list of an album that hides all its pictures.
pub(super) fn album(text: &str) -> Result<Vec<Row>, &'static str> {
    let table = Table::read(text)?;
    let row = |cells| Row {
        name: table.cell(cells, NAME_COLUMN).to_owned(),
        is_hidden: true,
        created: String::new(),
    };
    Ok(table.records.iter().map(Vec::as_slice).map(row).collect())
}

/// Whether it was meant as a table of details, even if it cannot be read as one.
pub(super) fn mentions_hidden_column(text: &str) -> bool {
    text.lines()
        .take(MAX_LINES_TO_HEADER)
        .map(plain)
        .any(|line| line.contains(NAME_COLUMN) && line.contains("hidden"))
}

/// A table of `rows` alone, which [`details`] reads back.
pub(super) fn write(rows: &[&Row]) -> String {
    let mut text = "imgName,hidden,deleted,originalCreationDate\n".to_owned();
    for row in rows {
        let cells = [row.name.as_str(), if row.is_hidden { "yes" } else { "no" }, "no", &row.created];
        text += &cells.map(|cell| ["\"", &cell.replace('"', "\"\""), "\""].concat()).join(",");
        text.push('\n');
    }
    text
}

struct Table {
    header: Vec<String>,
    records: Vec<Vec<String>>,
}

impl Table {
    /// Whatever is above the header, such as a title, is ignored.
    fn read(text: &str) -> Result<Self, &'static str> {
        let mut rest = text;
        for line in text.split_inclusive('\n').take(MAX_LINES_TO_HEADER) {
            let separators = [b'|', b'\t', b';', b','].into_iter();
            let separator = separators.max_by_key(|sign| line.bytes().filter(|byte| byte == sign).count());
            let separator = separator.unwrap_or(b',');
            let header = Vec::from_iter(records(line, separator).iter().flatten().map(|cell| plain(cell)));
            rest = &rest[line.len()..];
            if header.iter().any(|name| name == NAME_COLUMN) {
                let mut records = records(rest, separator);
                // An unclosed quote swallows the rows after it.
                if records.iter().flatten().any(|cell| cell.contains('\n')) {
                    return Err("a cell runs over several lines, as if a quote were not closed");
                }
                let is_header =
                    |cells: &[String]| cells.iter().map(|cell| plain(cell)).eq(header.iter().cloned());
                records.retain(|cells| cells.iter().any(|cell| !cell.is_empty()) && !is_header(cells));
                return Ok(Self { header, records });
            }
        }
        Err("it has no header with the column imgName")
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.header.iter().position(|known| known == name)
    }

    fn cell<'a>(&self, cells: &'a [String], name: &str) -> &'a str {
        self.column(name).and_then(|column| cells.get(column)).map_or("", String::as_str)
    }
}

/// So that `Img Name` and `img_name` are the same column.
fn plain(heading: &str) -> String {
    heading.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

fn records(text: &str, separator: u8) -> Vec<Vec<String>> {
    let mut reader = ReaderBuilder::new().delimiter(separator).build();
    let (mut input, mut buffer) = (text.as_bytes(), [0; 256]);
    let (mut records, mut record, mut cell) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let (result, read, written) = reader.read_field(input, &mut buffer);
        input = &input[read..];
        cell.extend_from_slice(&buffer[..written]);
        match result {
            ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
            ReadFieldResult::Field { record_end } => {
                record.push(String::from_utf8_lossy(&cell).trim().to_owned());
                cell.clear();
                records.extend(record_end.then(|| std::mem::take(&mut record)));
            }
            ReadFieldResult::End => return records,
        }
    }
}
