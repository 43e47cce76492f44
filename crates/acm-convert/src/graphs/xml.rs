//! XML as a walk over elements, by local name, with bounded depth and without entities of a file's own.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::sync::Arc;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::metered::{Meter, Metered};
use crate::error::{ConvertError, Result, damaged, malformed, quoted};
use crate::limits::{LINE_BYTES, NESTING};

/// The encoding that the XML declaration at the start of `head` names. A claim of UTF-8 counts for nothing,
/// since editors keep it when they save in a code page.
pub(crate) fn declared_encoding(head: &[u8]) -> Option<&[u8]> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &rest[..memchr::memchr(b'>', rest)?];
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    value.split(|byte| b"\"'".contains(byte)).nth(1).filter(|name| !name.eq_ignore_ascii_case(b"utf-8"))
}

/// The root element's name if `head` is XML, and not a table of ids such as `<http://a>`.
pub(super) fn root_name(head: &[u8]) -> Option<String> {
    let mut reader = Reader::from_reader(head);
    let mut is_declared = false;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                let name = tag.local_name().into_inner();
                return (is_declared || ["graphml", "gexf", "html"].contains(&name)).then(|| name.to_owned());
            }
            Ok(Event::Decl(_) | Event::DocType(_) | Event::Comment(_) | Event::PI(_)) => is_declared = true,
            Ok(Event::Text(text)) if text.trim_ascii().is_empty() => {}
            _ => return is_declared.then(String::new),
        }
    }
}

/// A start tag.
pub(super) struct Element(BytesStart<'static>);

impl Element {
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub(super) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        let found = self.0.try_get_attribute(name).map_err(|error| ill_formed(error.into()))?;
        found.map(|found| found.normalized_value(XmlVersion::Implicit1_0).map_err(ill_formed)).transpose()
    }

    pub(super) fn required(&self, name: &str) -> Result<Cow<'_, str>> {
        let value = self.attribute(name)?.filter(|value| !value.is_empty());
        value.ok_or_else(|| malformed(format!("this <{}> has no {name}", self.name())))
    }
}

/// A position in a document. After [`Xml::child`] yields an element, the caller reads it to its end: with
/// [`Xml::skip`], with [`Xml::text`], or by taking all of its children.
pub(super) struct Xml<'r> {
    reader: Reader<Metered<'r>>,
    meter: &'r Meter,
    buffer: Vec<u8>,
    depth: u64,
}

impl Xml<'_> {
    /// Runs `parse` inside a document's `root` element, and blames any error on the line that it had reached.
    pub(super) fn parse(
        input: &mut dyn BufRead,
        root: &str,
        parse: impl FnOnce(&mut Xml) -> Result<()>,
    ) -> Result<()> {
        let meter = Meter::default();
        let mut reader = Reader::from_reader(Metered { input, meter: &meter });
        reader.config_mut().expand_empty_elements = true;
        let mut xml = Xml { reader, meter: &meter, buffer: Vec::new(), depth: 0 };
        xml.document(root, parse).map_err(|error| error.at_line(meter.line()))
    }

    fn document(&mut self, root: &str, parse: impl FnOnce(&mut Xml) -> Result<()>) -> Result<()> {
        let element = self.child()?.ok_or_else(|| damaged(format!("there is no <{root}> element")))?;
        if element.name() != root {
            let cause = format!("the root element of this XML is {}, not {root:?}", quoted(element.name()));
            return Err(ConvertError::malformed(cause).remedy("export the network as GraphML or GEXF"));
        }
        parse(self)?;
        match self.child()? {
            Some(_) => Err(malformed(format!("another element follows </{root}>"))),
            None => Ok(()),
        }
    }

    pub(super) fn line(&self) -> u64 {
        self.meter.line()
    }

    /// The current element's next child, or `None` at its end.
    pub(super) fn child(&mut self) -> Result<Option<Element>> {
        self.advance(None)
    }

    /// Passes over the rest of the current element.
    pub(super) fn skip(&mut self) -> Result<()> {
        while self.child()?.is_some() {
            self.skip()?;
        }
        Ok(())
    }

    /// The current element's own text, without that of its children.
    pub(super) fn text(&mut self) -> Result<String> {
        let mut text = String::new();
        while self.advance(Some(&mut text))?.is_some() {
            self.skip()?;
        }
        Ok(text)
    }

    /// [`Xml::child`], which also appends the text on the way there to `text`.
    pub(super) fn advance(&mut self, mut text: Option<&mut String>) -> Result<Option<Element>> {
        loop {
            self.buffer.clear();
            self.meter.start_token();
            let piece = match self.reader.read_event_into(&mut self.buffer).map_err(ill_formed)? {
                Event::Start(tag) => {
                    self.depth += 1;
                    NESTING.check(self.depth)?;
                    return Ok(Some(Element(tag.into_owned())));
                }
                Event::End(_) => {
                    self.depth -= 1;
                    return Ok(None);
                }
                Event::Eof if self.depth == 0 => return Ok(None),
                Event::Eof => return Err(damaged("the XML ends before its elements are closed")),
                Event::DocType(definition) if definition.contains("<!ENTITY") => {
                    return Err(ConvertError::malformed(
                        "the DOCTYPE defines entities, which are never expanded",
                    )
                    .remedy("write their text in their place and remove the DOCTYPE"));
                }
                Event::Text(piece) if text.is_some() => piece.xml10_content(),
                Event::CData(piece) => piece.xml10_content(),
                Event::GeneralRef(reference) => resolve(&reference)?,
                _ => continue,
            };
            if let Some(text) = text.as_mut() {
                LINE_BYTES.check((text.len() + piece.len()) as u64)?;
                text.push_str(&piece);
            }
        }
    }
}

fn resolve(reference: &BytesRef) -> Result<Cow<'static, str>> {
    if let Some(character) = reference.resolve_char_ref().map_err(ill_formed)? {
        return Ok(character.to_string().into());
    }
    resolve_xml_entity(reference).map(Cow::Borrowed).ok_or_else(|| {
        ConvertError::malformed(format!("the entity {} is not one of XML's five", quoted(reference)))
            .remedy("write the character itself, or \"&amp;\" for \"&\"")
    })
}

fn ill_formed(error: quick_xml::Error) -> ConvertError {
    const SHOWN_CHARS: usize = 160;
    if let quick_xml::Error::Io(shared) = error {
        return Arc::try_unwrap(shared).unwrap_or_else(|shared| io::Error::new(shared.kind(), shared)).into();
    }
    if let quick_xml::Error::Encoding(_) = error {
        return ConvertError::malformed("the text is not valid UTF-8")
            .remedy("name its encoding with --encoding");
    }
    // The library's message quotes the file, so it can be long and hold control characters.
    let message = error.to_string().replace(char::is_control, " ");
    let message = message.trim_start_matches("ill-formed document: ").trim_start_matches("syntax error: ");
    malformed(format!("not well-formed XML: {}", message.chars().take(SHOWN_CHARS).collect::<String>()))
}
