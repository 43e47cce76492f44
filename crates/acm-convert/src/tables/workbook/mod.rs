//! Excel and OpenDocument workbooks, decoded by `calamine`.
//!
//! People lay a sheet out as they do a CSV file, with titles, totals and perhaps no header. So each sheet is
//! spelled as delimited text, in which a line is a row, and read by the same rules.

mod bounds;
mod grid;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsb, Xlsx};

use self::bounds::Allowance;
use self::grid::Grid;
use super::table::Table;
use crate::error::{ConvertError, Result, quoted};
use crate::job::{Claim, Job};
use crate::stream::{Archive, Storage};

/// The formats that are ZIP archives, each with a file that gives it away.
const PACKED: [(&str, Kind); 3] =
    [("xl/workbook.xml", Kind::Xlsx), ("xl/workbook.bin", Kind::Xlsb), ("content.xml", Kind::Ods)];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Xls,
    Xlsx,
    Xlsb,
    Ods,
}

pub(crate) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// `None` if it has no cells.
    pub table: Option<Table<'static>>,
}

pub(crate) struct Workbook {
    pub sheets: Vec<Sheet>,
    pub memory: Claim,
}

/// Excel 97 to 2003, and any later workbook that has a password.
pub(crate) fn recognises_legacy(head: &[u8]) -> bool {
    head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0])
}

pub(crate) fn from_legacy(storage: &Storage, job: &Job<'_>) -> Result<Workbook> {
    read(Kind::Xls, storage, Allowance::new(storage.len()?, job), job)
}

/// `None` if the archive is no workbook.
pub(crate) fn from_archive(archive: &Archive, job: &Job<'_>) -> Result<Option<Workbook>> {
    let Some(&(_, kind)) = PACKED.iter().find(|(name, _)| archive.find(name).is_some()) else {
        return Ok(None);
    };
    if kind == Kind::Ods && archive.find("mimetype").is_none() {
        return Ok(None);
    }
    let mut allowance = Allowance::new(archive.storage.len()?, job);
    allowance.check_archive(archive, job)?;
    if let Some(content) = archive.find("content.xml").filter(|_| kind == Kind::Ods) {
        allowance.check_repeats(archive.unpack(content, |packed| packed)?, job)?;
    }
    read(kind, &archive.storage, allowance, job).map(Some)
}

fn read(kind: Kind, storage: &Storage, mut allowance: Allowance, job: &Job<'_>) -> Result<Workbook> {
    let source = storage.reader()?;
    /// The formats whose cells can be taken one at a time, so that a stray one far out costs nothing.
    macro_rules! streamed {
        ($book:expr) => {
            sheets($book.map_err(unreadable)?, "Excel", &mut allowance, job, |book, name, grid| {
                let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
                while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                    grid.add(cell.get_position(), &Data::from(cell.get_value().clone()))?;
                }
                Ok(())
            })
        };
    }
    let decode = || match kind {
        Kind::Xlsx => streamed!(Xlsx::new(source)),
        Kind::Xlsb => streamed!(Xlsb::new(source)),
        Kind::Ods => {
            sheets(Ods::new(source).map_err(unreadable)?, "OpenDocument", &mut allowance, job, whole)
        }
        Kind::Xls => {
            let mut options = XlsOptions::default();
            options.max_cells = allowance.dense_cells()?;
            sheets(
                Xls::new_with_options(source, options).map_err(unreadable)?,
                "Excel",
                &mut allowance,
                job,
                whole,
            )
        }
    };
    let sheets = catch_unwind(AssertUnwindSafe(decode)).map_err(|_| unreadable("the decoder gave up"))??;
    Ok(Workbook { sheets, memory: allowance.memory })
}

fn sheets<S: std::io::Read + std::io::Seek, R: Reader<S>>(
    mut book: R,
    program: &str,
    allowance: &mut Allowance,
    job: &Job<'_>,
    fill: impl Fn(&mut R, &str, &mut Grid<'_>) -> Result<()>,
) -> Result<Vec<Sheet>> {
    let mut sheets = Vec::new();
    for sheet in book.sheets_metadata().to_vec() {
        allowance.spend(bounds::SHEET_BYTES)?;
        let mut grid = Grid::new(allowance, job);
        if sheet.typ == SheetType::WorkSheet {
            fill(&mut book, &sheet.name, &mut grid)?;
        }
        let table = grid.into_table(program)?;
        sheets.push(Sheet { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, table });
    }
    Ok(sheets)
}

fn whole<S: std::io::Read + std::io::Seek, R: Reader<S, Error: Display>>(
    book: &mut R,
    name: &str,
    grid: &mut Grid<'_>,
) -> Result<()> {
    let range = book.worksheet_range(name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().try_for_each(|(row, column, value)| {
        grid.add((top.saturating_add(row as u32), left.saturating_add(column as u32)), value)
    })
}

fn unreadable(cause: impl Display) -> ConvertError {
    ConvertError::malformed(format!("the workbook cannot be read ({})", quoted(&cause.to_string())))
        .remedy("save it again without a password, or save its sheets as CSV")
}
