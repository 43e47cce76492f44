//! The graph that a command works on: an `.acm` file, or anything that converts to one.

use std::fs;
use std::io::{self, BufRead, Read};
use std::path::PathBuf;

use acm_convert::Input;
use acm_graph::{Graph, GraphError, MAGIC};

use crate::convert::{self, ConvertArgs};
use crate::{Failure, Session};

#[derive(Debug, clap::Args)]
pub(crate) struct GraphInput {
    /// An .acm file, or any network that acm-convert reads, which is then converted in memory
    #[arg(value_name = "GRAPH")]
    pub(crate) path: PathBuf,

    #[command(flatten)]
    conversion: ConvertArgs,
}

enum Found {
    Graph(Graph),
    Other(Input),
}

impl GraphInput {
    pub(crate) fn open(&self, session: &Session) -> Result<Graph, Failure> {
        match (self.find()?, self.conversion.words.first()) {
            (Found::Graph(graph), None) => Ok(graph),
            (Found::Graph(_), Some(flag)) => Err(Failure::usage(format!(
                "{flag} applies to a conversion, but {} is converted already; pass it to acm-convert",
                self.path.display()
            ))),
            (Found::Other(input), _) => {
                let options = &self.conversion.options;
                let (graph, summary) =
                    session.watch(|monitor| acm_convert::convert(&input, options, monitor))?;
                convert::report(&summary, session);
                Ok(graph)
            }
        }
    }

    fn find(&self) -> Result<Found, Failure> {
        let unreadable = |error: io::Error| Failure::file(format!("{}: {error}", self.path.display()));
        let input = convert::input(&self.path);
        let mut bytes = Vec::new();
        if input == Input::Stdin {
            let mut stdin = io::stdin().lock();
            if !stdin.fill_buf().map_err(unreadable)?.starts_with(&MAGIC) {
                return Ok(Found::Other(input));
            }
            stdin.read_to_end(&mut bytes).map_err(unreadable)?;
        } else if input.file() != Some(&self.path) || self.path.is_dir() {
            return Ok(Found::Other(input));
        } else if is_pipe(&fs::metadata(&self.path).map_err(unreadable)?) {
            // A pipe cannot be opened a second time after a look at its start.
            bytes = fs::read(&self.path).map_err(unreadable)?;
        } else {
            let is_called_acm = self.path.extension().is_some_and(|extension| extension == "acm");
            return match Graph::open(&self.path) {
                Err(GraphError::Foreign { .. }) if !is_called_acm => Ok(Found::Other(input)),
                opened => Ok(Found::Graph(opened?)),
            };
        }
        Ok(if bytes.starts_with(&MAGIC) {
            Found::Graph(Graph::from_bytes(&bytes)?)
        } else {
            Found::Other(Input::Bytes(bytes))
        })
    }

    /// Every file that [`GraphInput::open`] reads.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let file = |path: &PathBuf| convert::input(path).file().unwrap_or(path).to_owned();
        [&self.path].into_iter().chain(&self.conversion.files).map(file).collect()
    }

    /// The arguments that name the same input again, unquoted.
    pub(crate) fn shell_words(&self) -> Vec<String> {
        [self.path.display().to_string()].into_iter().chain(self.conversion.words.iter().cloned()).collect()
    }
}

#[cfg(unix)]
fn is_pipe(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_pipe(_: &fs::Metadata) -> bool {
    false
}
