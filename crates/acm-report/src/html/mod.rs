//! The HTML page: the sources in `page/src` with the result embedded as JSON.
//!
//! The page parses the [`summary`] at once, and a community's [`detail`] only when it is selected.

mod centrality;
mod detail;
mod distribution;
mod drawing;
mod layout;
mod summary;
mod surroundings;

use std::io::{self, Write};

use quick_xml::escape::escape;

use self::detail::Limits;
use self::distribution::Distributions;
use crate::chunks::write_in_order;
use crate::json::write_value;
use crate::text::printable;
use crate::tree::Tree;
use crate::{Report, describe};

const TEMPLATE: &str = include_str!("../../page/src/page.html");
const STYLES: &[&str] = &[
    include_str!("../../page/src/page.css"),
    include_str!("../../page/src/list.css"),
    include_str!("../../page/src/charts.css"),
    include_str!("../../page/src/overview.css"),
];
/// They share one scope, and the last one starts the page.
const SCRIPTS: &[&str] = &[
    include_str!("../../page/src/dom.js"),
    include_str!("../../page/src/model.js"),
    include_str!("../../page/src/list.js"),
    include_str!("../../page/src/captions.js"),
    include_str!("../../page/src/overview.js"),
    include_str!("../../page/src/heatmap.js"),
    include_str!("../../page/src/names.js"),
    include_str!("../../page/src/drawing.js"),
    include_str!("../../page/src/distributions.js"),
    include_str!("../../page/src/members.js"),
    include_str!("../../page/src/detail.js"),
    include_str!("../../page/src/main.js"),
];

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let distributions = Distributions::new(report);
    let mut rest = TEMPLATE;
    while let Some((text, after)) = rest.split_once("{{")
        && let Some((slot, after)) = after.split_once("}}")
    {
        out.write_all(text.as_bytes())?;
        fill(slot, report, &distributions, out)?;
        rest = after;
    }
    out.write_all(rest.as_bytes())
}

fn fill(slot: &str, report: &Report, distributions: &Distributions, out: &mut dyn Write) -> io::Result<()> {
    match slot {
        "headline" => write!(out, "{}", escape(printable(&describe::headline(report)))),
        "styles" => STYLES.iter().try_for_each(|style| write!(out, "\n{style}")),
        "scripts" => SCRIPTS.iter().try_for_each(|script| write!(out, "\n{script}")),
        "summary" => write_value(out, summary::summary(report, distributions)),
        "details" => write_details(report, distributions, out),
        _ => unreachable!("the template has no slot named {slot}"),
    }
}

/// Two lines of JSON for each community.
fn write_details(report: &Report, distributions: &Distributions, out: &mut dyn Write) -> io::Result<()> {
    let communities = report.communities();
    let (limits, tree) = (Limits::of(communities), Tree::new(communities));
    write_in_order(out, communities.len(), |index, buffer| {
        let (names, detail) =
            detail::detail(report, &communities[index], &tree.parts[index], limits(index), distributions);
        write_value(&mut *buffer, names)?;
        writeln!(buffer)?;
        write_value(&mut *buffer, detail)?;
        writeln!(buffer)
    })
}
