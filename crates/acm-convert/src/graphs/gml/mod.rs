//! GML (Himsolt, "GML: A portable Graph File Format"): nested lists of keys and values.

mod lexer;

use std::collections::BTreeSet;
use std::io::BufRead;

use self::lexer::{Lexer, Token};
use super::nodes::{Declared, Nodes};
use super::{Contents, Edges, damaged, malformed};
use crate::error::{ConvertError, Result, quoted};
use crate::limits::NESTING;
use crate::wording::Mentions;

pub(crate) const READER: super::Reader = super::Reader {
    name: "GML",
    recognises: |head, _| recognises(head),
    naming: super::Naming::Replaceable,
    read,
};

/// NetworkX writes a list as a repeated key, and puts this before a lone item.
const LIST_START: &str = "_networkx_list_start";
/// Every attribute inside a list repeats the keys that lead to it.
const MAX_PREFIX_BYTES: usize = 1024;

/// Whether `head` is keys and values up to a list named `graph`.
fn recognises(mut head: &[u8]) -> bool {
    Parser::new(&mut head).find_graph().unwrap_or(false)
}

fn read(input: &mut dyn BufRead, edges: &mut Edges) -> Result<Contents> {
    let parser = Parser::new(input);
    let mut reader = Reader { parser, nodes: Nodes::default(), vectors: BTreeSet::new(), unnamed: 0 };
    let graphs = reader.graphs(edges).map_err(|error| error.at_line(reader.parser.lexer.line))?;

    let mut notes = Vec::new();
    if graphs > 1 {
        notes.push(format!("only the first of its {graphs} graphs is read"));
    }
    if reader.unnamed > 0 {
        notes.push(format!("nodes without an id are named by position, as in #1: {}", reader.unnamed));
    }
    let mut vectors = Mentions::default();
    reader.vectors.iter().for_each(|name| vectors.add(name));
    notes.extend(vectors.note("lists of fractions are ignored"));
    reader.nodes.columns.discard(&reader.vectors);
    reader.nodes.finish(notes)
}

struct Parser<'r> {
    lexer: Lexer<'r>,
    depth: u64,
    is_from_igraph: bool,
}

impl<'r> Parser<'r> {
    fn new(input: &'r mut dyn BufRead) -> Self {
        Self { lexer: Lexer::new(input), depth: 0, is_from_igraph: false }
    }

    /// Reads the current list's next `key` and the first token of its value; `None` at the list's end.
    fn pair(&mut self, key: &mut String) -> Result<Option<Token>> {
        match self.lexer.next()? {
            Token::End if self.depth == 0 => return Ok(None),
            Token::End => return Err(damaged("the file ends before its lists are closed")),
            Token::Close if self.depth > 0 => {
                self.depth -= 1;
                return Ok(None);
            }
            Token::Word
                if self.lexer.text.starts_with(|first: char| first.is_alphabetic() || first == '_') => {}
            Token::Open | Token::Close => return Err(malformed("expected a key but found a bracket")),
            Token::Word | Token::Quoted => {
                let cause = format!("expected a key but found {}", quoted(&self.lexer.text));
                return Err(ConvertError::malformed(cause).remedy(
                    "a key is one word, text goes in quotes, and a quote inside it is written &quot;",
                ));
            }
        }
        std::mem::swap(key, &mut self.lexer.text);
        match self.lexer.next()? {
            Token::End => Err(damaged(format!("the file ends before the value of {}", quoted(key)))),
            Token::Close => Err(malformed(format!("the key {} has no value", quoted(key)))),
            value => {
                self.depth += u64::from(value == Token::Open);
                NESTING.check(self.depth)?;
                Ok(Some(value))
            }
        }
    }

    /// Passes over the value that starts with `token`.
    fn skip(&mut self, token: Token) -> Result<()> {
        let (outside, mut key) = (self.depth - u64::from(token == Token::Open), String::new());
        while self.depth > outside {
            self.pair(&mut key)?;
        }
        Ok(())
    }

    /// Enters the next `graph` at the top level, if there is one.
    fn find_graph(&mut self) -> Result<bool> {
        let mut key = String::new();
        while let Some(value) = self.pair(&mut key)? {
            if value == Token::Open && key.eq_ignore_ascii_case("graph") {
                return Ok(true);
            }
            self.is_from_igraph |= key == "Creator" && self.lexer.text.starts_with("igraph");
            self.skip(value)?;
        }
        Ok(false)
    }

    /// Stores the value just read as `key`'s one id. Without quotes, `7`, `007` and `7.0` are one number.
    fn id(&self, key: &str, value: Token, id: &mut String) -> Result<()> {
        let text = &self.lexer.text;
        if value == Token::Open || text.is_empty() || !id.is_empty() {
            return Err(malformed(format!("{key} must be given once, as a number or a name")));
        }
        match text.strip_suffix(".0").unwrap_or(text).parse::<i64>() {
            Ok(number) if value == Token::Word => *id = number.to_string(),
            _ => id.clone_from(text),
        }
        Ok(())
    }
}

struct Reader<'r> {
    parser: Parser<'r>,
    nodes: Nodes,
    /// Keys that repeat with fractions, such as a position: no use as tags.
    vectors: BTreeSet<String>,
    unnamed: u64,
}

impl Reader<'_> {
    /// Reads the first graph and counts them all.
    fn graphs(&mut self, edges: &mut Edges) -> Result<u64> {
        if !self.parser.find_graph()? {
            return Err(malformed("there is no list named \"graph\""));
        }
        self.nodes.columns.is_from_igraph = self.parser.is_from_igraph;
        let mut key = String::new();
        while let Some(value) = self.parser.pair(&mut key)? {
            match value {
                Token::Open if key.eq_ignore_ascii_case("node") => self.node()?,
                Token::Open if key.eq_ignore_ascii_case("edge") => self.edge(edges)?,
                _ => self.parser.skip(value)?,
            }
        }
        let mut graphs = 1;
        while self.parser.find_graph()? {
            self.parser.skip(Token::Open)?;
            graphs += 1;
        }
        Ok(graphs)
    }

    fn node(&mut self) -> Result<()> {
        let (row, line) = (self.nodes.next_row(), self.parser.lexer.line);
        let (mut key, mut id) = (String::new(), String::new());
        while let Some(value) = self.parser.pair(&mut key)? {
            match key.as_str() {
                "id" => self.parser.id("id", value, &mut id)?,
                "graphics" | "LabelGraphics" if value == Token::Open => self.parser.skip(value)?,
                _ => self.attribute(row, &key, value)?,
            }
        }
        if id.is_empty() {
            self.unnamed += 1;
            id = format!("#{}", row + 1);
        }
        self.nodes.add(&id, line).map(drop)
    }

    /// A list `a [ b 1 ]` gives the attribute `a.b`, and a repeated key gives tags.
    fn attribute(&mut self, row: u32, name: &str, value: Token) -> Result<()> {
        if value == Token::Open {
            if name.len() > MAX_PREFIX_BYTES {
                let cause =
                    format!("the keys of nested lists are longer than the limit of {MAX_PREFIX_BYTES} bytes");
                return Err(ConvertError::limit(cause).remedy("shorten them"));
            }
            let mut key = String::new();
            while let Some(value) = self.parser.pair(&mut key)? {
                self.attribute(row, &format!("{name}.{key}"), value)?;
            }
            return Ok(());
        }
        let (columns, text) = (&mut self.nodes.columns, self.parser.lexer.text.as_str());
        let column =
            columns.declare(name, if value == Token::Word { Declared::Number } else { Declared::Text })?;
        if text == LIST_START || columns.was_just_set(row, column) {
            columns.declare(name, Declared::Tags)?;
            if value == Token::Word && text.parse::<i64>().is_err() && text.parse::<f64>().is_ok() {
                self.vectors.insert(name.to_owned());
            }
        }
        // NetworkX writes an empty list as text.
        columns.set(row, column, if [LIST_START, "[]", "()"].contains(&text) { "" } else { text });
        Ok(())
    }

    fn edge(&mut self, edges: &mut Edges) -> Result<()> {
        let (mut key, mut source, mut target) = (String::new(), String::new(), String::new());
        let mut weight = None;
        while let Some(value) = self.parser.pair(&mut key)? {
            match key.as_str() {
                "source" => self.parser.id("source", value, &mut source)?,
                "target" => self.parser.id("target", value, &mut target)?,
                "id" | "key" | "graphics" | "LabelGraphics" => {}
                name if edges.keeps(name) && value != Token::Open => {
                    weight = Some(self.parser.lexer.text.clone())
                }
                _ => {}
            }
            self.parser.skip(value)?;
        }
        if source.is_empty() || target.is_empty() {
            return Err(malformed("an edge lacks its source or its target"));
        }
        edges.weigh(weight.as_deref())?;
        edges.named(&source, &target)
    }
}
