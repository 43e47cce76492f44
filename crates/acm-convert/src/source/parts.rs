//! Finds the edges and the nodes among the sheets of a workbook or the files in a ZIP.

use crate::error::{ConvertError, Result, quoted};
use crate::stream::{Archive, Member};
use crate::tables::workbook::Sheet;
use crate::wording::{argument, examples};
use crate::{Options, headings};

/// The sheet of edges.
pub(super) fn edge_sheet(sheets: &[Sheet], options: &Options) -> Result<usize> {
    if let Some(wanted) = &options.edge_sheet {
        return named(sheets, wanted, "--edge-sheet");
    }
    let taken = options.node_sheet.as_ref().and_then(|wanted| named(sheets, wanted, "").ok());
    let open = candidates(sheets, taken);
    let table = |index: usize| sheets[index].table.as_ref();
    let resembles = |&index: &usize| table(index).is_some_and(|table| table.resembles_edges());
    let has_nodes = |&index: &usize| {
        let mut others = open.iter().filter(|&&other| other != index).filter_map(|&other| table(other));
        table(index).is_some_and(|edges| others.any(|nodes| nodes.resembles_nodes_of(edges)))
    };
    let nodes = called(sheets, &open, false);
    let found = [
        called(sheets, &open, true),
        open.iter().copied().filter(resembles).collect(),
        open.iter().copied().filter(has_nodes).collect(),
        open.iter().copied().filter(|index| !nodes.contains(index)).collect(),
        open.clone(),
    ];
    only(sheets, found, "edges", "--edge-sheet")?.ok_or_else(no_cells)
}

/// The sheet of nodes. Beside a sheet of `edges` there need not be one.
pub(super) fn node_sheet(sheets: &[Sheet], edges: Option<usize>, options: &Options) -> Result<Option<usize>> {
    match options.node_sheet.as_ref().map(|wanted| named(sheets, wanted, "--node-sheet")) {
        // It may be a sheet of the workbook that `--nodes` names.
        Some(Err(_)) if edges.is_some() && !options.nodes.is_empty() => return Ok(None),
        Some(found) => return found.map(Some),
        None => {}
    }
    let open = candidates(sheets, edges);
    let fits = |&index: &usize| {
        sheets[index].table.as_ref().is_some_and(|table| {
            match edges.and_then(|edges| sheets[edges].table.as_ref()) {
                Some(edges) => !table.resembles_edges() && table.resembles_nodes_of(edges),
                None => !table.resembles_edges(),
            }
        })
    };
    let rest = if edges.is_none() { open.clone() } else { Vec::new() };
    let found = only(
        sheets,
        [called(sheets, &open, false), open.iter().copied().filter(fits).collect(), rest],
        "nodes",
        "--node-sheet",
    )?;
    if edges.is_none() { found.ok_or_else(no_cells).map(Some) } else { Ok(found) }
}

fn candidates(sheets: &[Sheet], taken: Option<usize>) -> Vec<usize> {
    (0..sheets.len())
        .filter(|&index| Some(index) != taken && !sheets[index].is_hidden && sheets[index].table.is_some())
        .collect()
}

fn called(sheets: &[Sheet], among: &[usize], is_for_edges: bool) -> Vec<usize> {
    let names: Vec<&str> = among.iter().map(|&index| sheets[index].name.as_str()).collect();
    headings::tables_called(&names, is_for_edges).into_iter().map(|place| among[place]).collect()
}

/// The one sheet in the first of `lists` that has any.
fn only(
    sheets: &[Sheet],
    lists: impl IntoIterator<Item = Vec<usize>>,
    what: &str,
    flag: &str,
) -> Result<Option<usize>> {
    match lists.into_iter().find(|list| !list.is_empty()).as_deref() {
        Some(several @ [first, _, ..]) => {
            let names = examples(several.iter().map(|&index| &sheets[index].name));
            Err(ConvertError::ambiguous(format!("several sheets may hold the {what}: {names}"))
                .remedy(format!("name one, as in {flag} {}", argument(&sheets[*first].name))))
        }
        one => Ok(one.map(|list| list[0])),
    }
}

fn named(sheets: &[Sheet], wanted: &str, flag: &str) -> Result<usize> {
    let names: Vec<&String> = sheets.iter().map(|sheet| &sheet.name).collect();
    let position = wanted.parse::<usize>().ok().filter(|position| (1..=names.len()).contains(position));
    let found = headings::matches(&names, wanted).first().copied().or(position.map(|position| position - 1));
    found.filter(|&index| sheets[index].table.is_some()).ok_or_else(|| {
        let filled = sheets.iter().filter(|sheet| sheet.table.is_some()).map(|sheet| &sheet.name);
        ConvertError::options(format!("{flag} names {}, which is not a sheet with cells", quoted(wanted)))
            .remedy(format!("those are {}", examples(filled)))
    })
}

fn no_cells() -> ConvertError {
    ConvertError::malformed("no visible sheet has any cells").remedy("check that this is the intended file")
}

/// The file that a path inside the archive names: in full, or by its end if only one has that.
pub(super) fn named_member<'z>(archive: &'z Archive, name: &str) -> Result<&'z Member> {
    let ending = format!("/{name}");
    let mut alike = archive.members.iter().filter(|member| member.name.ends_with(&ending));
    archive.find(name).or(alike.next().filter(|_| alike.next().is_none())).ok_or_else(|| {
        ConvertError::options(format!("the archive has no file {}", quoted(name)))
            .remedy(format!("it has {}", examples(archive.members.iter().map(|member| &member.name))))
    })
}

/// The file of edges, or else of nodes, if its name says so.
pub(super) fn called_member(archive: &Archive, is_for_edges: bool) -> Option<&Member> {
    let names: Vec<&str> = archive.members.iter().map(stem).collect();
    match headings::tables_called(&names, is_for_edges)[..] {
        [only] => Some(&archive.members[only]),
        _ => None,
    }
}

/// That file, or else the only one that does not just describe the data.
pub(super) fn evident_member<'z>(archive: &'z Archive, is_for_edges: bool, path: &str) -> Result<&'z Member> {
    let is_prose = |member: &Member| {
        ["readme", "license", "licence", "copying", "citation"]
            .iter()
            .any(|word| headings::plain(stem(member)).starts_with(word))
    };
    let data: Vec<&Member> = archive.members.iter().filter(|member| !is_prose(member)).collect();
    match data[..] {
        [] => Err(ConvertError::malformed("the archive holds no data")
            .remedy("check that this is the intended file")),
        [only] => Ok(only),
        [first, ..] => called_member(archive, is_for_edges).ok_or_else(|| {
            ConvertError::ambiguous(format!(
                "the archive holds several files: {}",
                examples(data.iter().map(|member| &member.name))
            ))
            .remedy(format!("name one, as in {}", argument(&format!("{path}/{}", first.name))))
        }),
    }
}

fn stem(member: &Member) -> &str {
    let file = member.name.rsplit('/').next().unwrap_or_default();
    let file = file.trim_end_matches(".gz").trim_end_matches(".zst");
    // The Network Repository's files end in `.edges`.
    file.rsplit_once('.')
        .filter(|(_, ending)| !["edges", "nodes"].contains(ending))
        .map_or(file, |(stem, _)| stem)
}
