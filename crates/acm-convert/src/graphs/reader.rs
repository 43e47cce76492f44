//! What each format provides, and the steps that all share.

use std::io::BufRead;

use super::contents::Contents;
use super::edges::{EdgeSink, Edges};
use super::rename;
use crate::Options;
use crate::error::Result;

pub(crate) struct Reader {
    pub name: &'static str,
    /// Whether a file that starts with these bytes, which may be all of it, is of this format.
    pub recognises: fn(head: &[u8], is_whole: bool) -> bool,
    pub(super) naming: Naming,
    /// Its input is decompressed, and text is UTF-8 without a byte-order mark.
    pub(super) read: fn(&mut dyn BufRead, &mut Edges) -> Result<Contents>,
}

/// What a format's nodes go by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// Ids, for which `--id` may put a label or an attribute.
    Replaceable,
    Fixed,
    /// Only their places, as the rows of a matrix do.
    Places,
}

impl Reader {
    /// Reads a network or, without a `sink`, a file of node attributes.
    ///
    /// If the nodes have a label or an attribute that `--id` names, it names them in place of the file's own ids.
    pub(super) fn run(
        &self,
        input: &mut dyn BufRead,
        sink: Option<&mut dyn EdgeSink>,
        options: &Options,
    ) -> Result<Contents> {
        let Some(column) = options.id.as_deref().filter(|_| self.naming == Naming::Replaceable) else {
            let mut contents = self.parse(input, sink, options)?;
            rename::note_numeric_labels(&mut contents);
            return Ok(contents);
        };
        let mut held = rename::HeldEdges::default();
        let mut contents = self.parse(input, sink.is_some().then_some(&mut held), options)?;
        rename::rename(&mut contents, column, &held, sink)?;
        Ok(contents)
    }

    fn parse(
        &self,
        input: &mut dyn BufRead,
        sink: Option<&mut dyn EdgeSink>,
        options: &Options,
    ) -> Result<Contents> {
        let mut edges = Edges::new(sink.map(|sink| sink as _)).following(options);
        let mut contents = (self.read)(input, &mut edges)?;
        edges.finish(&mut contents.notes)?;
        Ok(contents)
    }
}
