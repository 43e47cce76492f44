//! Gives each column its role from the options.

use acm_graph::{Kind, Scaling};

use super::Plan;
use super::cells::is_mostly_distinct;
use crate::error::{ConvertError, Result, quoted};
use crate::nodes::Declared;
use crate::{Duplicates, headings};

const ALL_OTHERS: &str = "*";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Infer,
    /// A kind that the user or the source has set, and the reason to show.
    Attribute(Kind, &'static str),
    Tags,
    Keywords(usize),
    /// Names of nodes, which are no attribute but may become the label.
    Names,
    Label,
    Ignore(&'static str),
}

impl Role {
    pub(super) fn may_be_attribute(self) -> bool {
        !matches!(self, Self::Names | Self::Label | Self::Ignore(_))
    }
}

impl Plan<'_> {
    pub(super) fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.cells.name.clone()).collect()
    }

    pub(super) fn assign_roles(&mut self, edge_columns: &[String]) -> Result<()> {
        let (options, names) = (self.job.options, self.names());
        self.assign_markers(&names, edge_columns)?;
        let mut lists = vec![
            ("--numerical", options.numerical.clone(), Role::Attribute(Kind::Numerical, "as asked")),
            ("--binary", options.binary.clone(), Role::Attribute(Kind::Binary, "as asked")),
            ("--categorical", options.categorical.clone(), Role::Attribute(Kind::Categorical, "as asked")),
            ("--tags", options.tags.clone(), Role::Tags),
            ("--ignore", options.ignore.clone(), Role::Ignore("as asked")),
        ];
        lists.extend(
            options
                .keywords
                .iter()
                .map(|(name, count)| ("--keywords", vec![name.clone()], Role::Keywords(*count))),
        );
        let (roles, others) = resolve_lists(&names, lists)?;
        let scalings =
            [("--log", options.log.clone(), Scaling::Log), ("--rank", options.rank.clone(), Scaling::Rank)];
        let (scalings, other_scaling) = resolve_lists(&names, scalings)?;

        for ((column, role), scaling) in self.columns.iter_mut().zip(roles).zip(scalings) {
            let (cells, declared) = (&column.cells, column.cells.declared());
            let is_untyped = matches!(declared, Declared::Nothing | Declared::Text);
            let is_names = || {
                let is_called_so = is_untyped && headings::label_rank(&cells.name).is_some();
                Ok::<_, ConvertError>(is_called_so && is_mostly_distinct(&cells.sample()?))
            };
            column.role = match (role, scaling) {
                (Some(Role::Attribute(Kind::Numerical, _)) | None, Some(_)) => {
                    Role::Attribute(Kind::Numerical, "as asked")
                }
                (Some(_), Some(_)) => {
                    let cause =
                        format!("column {} must be numerical for --log or --rank", quoted(&cells.name));
                    return Err(ConvertError::options(cause).remedy("name it in only one of the options"));
                }
                (Some(role), None) => role,
                (None, None) if declared == Declared::RowNames => {
                    Role::Ignore("the index that pandas or R adds")
                }
                (None, None) if declared == Declared::Label || is_names()? => Role::Names,
                (None, None) => match others {
                    Some(_) if is_untyped && cells.sample()?.is_empty() => Role::Infer,
                    Some(role) => role,
                    None => declared_role(declared),
                },
            };
            if declared == Declared::Text
                && matches!(column.role, Role::Infer | Role::Attribute(Kind::Categorical, _))
                && cells.spells_a_number_twice()?
            {
                column.role =
                    Role::Attribute(Kind::Categorical, "text that differs where the numbers would not");
                column.cells.markers.is_literal = true;
            }
            let declared_scaling =
                if let Declared::Numerical(scaling) = declared { Some(scaling) } else { None };
            column.scaling = scaling.or(other_scaling).or(declared_scaling);
            column.cells.unites_rows = column.role == Role::Tags && options.duplicates == Duplicates::Refuse;
        }
        Ok(())
    }

    fn assign_markers(&mut self, names: &[String], edge_columns: &[String]) -> Result<()> {
        let options = self.job.options;
        for (flag, list) in [("--missing", &options.missing), ("--not-missing", &options.not_missing)] {
            for entry in list {
                let (columns, marker) = match entry.rsplit_once('=') {
                    Some((name, marker)) if !headings::matches(edge_columns, name.trim()).is_empty() => {
                        (headings::matches(names, name.trim()), marker)
                    }
                    Some((name, marker)) if !name.is_empty() => (find(names, name.trim(), flag)?, marker),
                    _ => ((0..names.len()).collect(), entry.as_str()),
                };
                for column in columns {
                    let markers = &mut self.columns[column].cells.markers;
                    if flag == "--missing" {
                        markers.add(marker.trim())
                    } else {
                        markers.except(marker.trim())
                    }
                }
            }
        }
        Ok(())
    }
}

fn declared_role(declared: Declared) -> Role {
    const REASON: &str = "by its type";
    match declared {
        Declared::Numerical(_) => Role::Attribute(Kind::Numerical, REASON),
        Declared::Categorical => Role::Attribute(Kind::Categorical, REASON),
        Declared::Binary => Role::Attribute(Kind::Binary, REASON),
        Declared::Tags | Declared::Lists(_) => Role::Tags,
        Declared::Nothing | Declared::Text | Declared::Label | Declared::RowNames => Role::Infer,
    }
}

pub(super) fn find(names: &[String], wanted: &str, flag: &str) -> Result<Vec<usize>> {
    let unquoted = wanted
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .map(|name| name.replace("\"\"", "\""));
    let is_bare = unquoted.is_none() || names.iter().any(|name| name == wanted);
    let found = headings::matches(names, unquoted.as_deref().filter(|_| !is_bare).unwrap_or(wanted));
    if found.is_empty() { Err(headings::unknown_column(names, wanted, flag)) } else { Ok(found) }
}

/// What each column is given by lists of names, and what `*` gives the others.
fn resolve_lists<T: Copy + PartialEq>(
    names: &[String],
    lists: impl IntoIterator<Item = (&'static str, Vec<String>, T)>,
) -> Result<(Vec<Option<T>>, Option<T>)> {
    // The last place stands for `*`.
    let mut given: Vec<Option<(&str, T)>> = vec![None; names.len() + 1];
    for (flag, list, value) in lists {
        for wanted in rejoin(&list, names) {
            let columns = if wanted == ALL_OTHERS { vec![names.len()] } else { find(names, &wanted, flag)? };
            for column in columns {
                if let Some((earlier, _)) =
                    given[column].replace((flag, value)).filter(|&(_, old)| old != value)
                {
                    let cause = format!("{} is named in both {earlier} and {flag}", quoted(&wanted));
                    return Err(ConvertError::options(cause).remedy("keep one of them"));
                }
            }
        }
    }
    let mut values: Vec<Option<T>> = given.into_iter().map(|given| Some(given?.1)).collect();
    let others = values.pop().flatten();
    Ok((values, others))
}

/// Puts together again the names with commas that a comma-separated list has taken apart.
fn rejoin(list: &[String], names: &[String]) -> Vec<String> {
    let with_commas: Vec<&String> = names.iter().filter(|name| name.contains(',')).collect();
    let (mut rest, mut joined) = (list, Vec::new());
    while !rest.is_empty() {
        let spells = |name: &&String| {
            let count = name.split(',').count();
            (headings::plain(&rest.get(..count)?.concat()) == headings::plain(name)).then_some(count)
        };
        let count = with_commas.iter().filter_map(spells).max().unwrap_or(1);
        joined.push(rest[..count].join(",").trim().to_owned());
        rest = &rest[count..];
    }
    joined.retain(|name| !name.is_empty());
    joined
}
