//! The table: a row for each attribute of each community, with parts indented below their parent.

use std::io::{self, Write};

use acm_miner::{Community, Method};
use rayon::prelude::*;

use crate::text::{Align, Columns, counted, emphasis, percent, printable, shorten, thousands};
use crate::tree::Tree;
use crate::{Report, describe};

/// The most rows for one community, unless more attributes are concerned.
const ROWS: usize = 6;
const NAME_CHARS: usize = 28;
const MEMBER_CHARS: usize = 36;

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (outcome, bold) = (report.outcome, emphasis(report.styled));
    let (headline, method) = (describe::headline(report), outcome.query.method.name());
    writeln!(out, "{bold}{}{bold:#} ({method} method)", printable(&headline))?;
    for note in report.notes() {
        note.lines().try_for_each(|line| writeln!(out, "{}", printable(line)))?;
    }
    let tree = Tree::new(report.communities());
    let shown = tree.excerpt(report.table_limit);
    let parts_shown = shown.iter().filter(|&&index| tree.depths[index] > 0).count();
    if parts_shown > 0 {
        writeln!(out, "A part is indented below its community, and + marks what more it shares.")?;
    }
    if !shown.is_empty() {
        writeln!(out)?;
        columns(report, &tree, &shown).write(out, report.styled)?;
    }
    let hidden = [
        (tree.top_level.len() + parts_shown - shown.len(), "more community", "more communities"),
        (tree.depths.len() - tree.top_level.len() - parts_shown, "more part", "more parts"),
    ];
    let hidden = hidden.iter().filter(|(count, ..)| *count > 0);
    let hidden: Vec<String> = hidden.map(|&(count, one, many)| counted(count as u64, one, many)).collect();
    if !hidden.is_empty() {
        writeln!(out, "\n… and {}", hidden.join(" and "))?;
    }
    Ok(())
}

fn columns(report: &Report, tree: &Tree, shown: &[usize]) -> Columns {
    let has_evidence = shown.iter().any(|&index| report.communities()[index].evidence.is_some());
    let has_parts = shown.iter().any(|&index| tree.depths[index] > 0);
    let counts =
        ["nodes", "evidence", "fitness"].into_iter().filter(|&name| name != "evidence" || has_evidence);
    let number = [("#", if has_parts { Align::Left } else { Align::Right })];
    let mut table = Columns::new(number.into_iter().chain(counts.map(|name| (name, Align::Right))).chain([
        ("attribute", Align::Left),
        ("value", Align::Left),
        ("here", Align::Right),
        ("overall", Align::Right),
        ("members", Align::Left),
    ]));
    let rows: Vec<_> =
        shown.par_iter().map(|&index| rows(report, index, tree.depths[index], has_evidence)).collect();
    rows.into_iter().flatten().for_each(|row| table.push(row));
    table
}

fn rows(report: &Report, index: usize, depth: usize, has_evidence: bool) -> Vec<Vec<String>> {
    let community = &report.communities()[index];
    let number = format!("{}{}", "  ".repeat(depth), index + 1);
    let mut counts = vec![number, thousands(community.nodes.len() as u64)];
    if has_evidence {
        counts.push(community.evidence.map_or_else(String::new, |evidence| format!("{evidence:.1}")));
    }
    counts.push(format!("{:.3}", community.fitness));

    let (subspace, mark) = match depth {
        0 => (community.shared.iter().collect(), String::new()),
        _ => (describe::distinctive_and_given(report, community).0, format!("{}+ ", "  ".repeat(depth - 1))),
    };
    let room = ROWS.max(report.outcome.concerned.len() + 1);
    let height = subspace.len().clamp(1, room);
    let mut members = member_lines(report, community, height).into_iter();
    let row = |position: usize| {
        let mut cells: Vec<String> = Vec::with_capacity(counts.len() + 5);
        cells.extend(counts.iter_mut().map(std::mem::take));
        let remark = |text: String| [text, "".into(), "".into(), "".into()];
        cells.extend(match &subspace[position..] {
            [] => remark(format!("{mark}(nothing)")),
            left @ [_, _, ..] if position + 1 == height => remark(format!("{mark}… {} more", left.len())),
            [shared, ..] => [
                format!("{mark}{}", shorten(report.attribute_name(shared.attribute), NAME_CHARS)),
                shorten(&describe::value(report, shared), NAME_CHARS).into_owned(),
                percent(shared.share_inside),
                percent(shared.share_overall),
            ],
        });
        cells.extend(members.next());
        cells
    };
    (0..height).map(row).collect()
}

/// As many members as fit on `height` lines, and an ellipsis if there are more.
fn member_lines(report: &Report, community: &Community, height: usize) -> Vec<String> {
    // Outliers are poor examples, so they come last. The paper's table stays as it was released.
    let is_robust = report.outcome.query.method == Method::Robust;
    let is_last = |node: &&u32| is_robust && community.outliers.binary_search(node).is_ok();
    let nodes = || community.nodes.iter();
    let mut lines: Vec<String> = Vec::with_capacity(height);
    for &node in nodes().filter(|node| !is_last(node)).chain(nodes().filter(is_last)) {
        let text = report.node_text(node);
        let text = shorten(&text, MEMBER_CHARS - 3);
        let is_full = lines.len() == height;
        match lines.last_mut() {
            None => lines.push(text.into_owned()),
            Some(line) if line.chars().count() + text.chars().count() + 5 <= MEMBER_CHARS => {
                line.extend([", ", &text]);
            }
            Some(line) if is_full => {
                line.push_str(", …");
                break;
            }
            Some(line) => {
                line.push(',');
                lines.push(text.into_owned());
            }
        }
    }
    lines
}
