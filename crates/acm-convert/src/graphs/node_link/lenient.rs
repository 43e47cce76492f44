//! Python's `json` writes `NaN` and `Infinity`, which are not JSON. This turns them into `null`.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

pub(super) struct Lenient<R> {
    input: R,
    pending: VecDeque<u8>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Between,
    InString,
    AfterBackslash,
    /// A minus is held back, since `Infinity` may follow.
    AfterMinus,
    /// So much of such a word is still to come.
    InWord(&'static [u8]),
}

impl<R> Lenient<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, pending: VecDeque::new(), state: State::Between }
    }
}

impl<R: BufRead> Read for Lenient<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while self.pending.is_empty() {
            let bytes = self.input.fill_buf()?;
            if bytes.is_empty() {
                break;
            }
            for &byte in bytes {
                self.state = step(self.state, byte, &mut self.pending);
            }
            let length = bytes.len();
            self.input.consume(length);
        }
        self.pending.read(output)
    }
}

fn step(state: State, byte: u8, output: &mut VecDeque<u8>) -> State {
    let next = match (state, byte) {
        (State::InWord([last]), _) if byte == *last => {
            output.extend(b"null");
            return State::Between;
        }
        (State::InWord([first, rest @ ..]), _) if byte == *first => return State::InWord(rest),
        (State::InWord(_), _) => {
            // Whatever this word is, it must stay an error.
            output.push_back(b'?');
            State::Between
        }
        (State::Between | State::AfterMinus, b'I') => return State::InWord(b"nfinity"),
        (State::AfterMinus, _) => {
            output.push_back(b'-');
            State::Between
        }
        (State::Between, b'N') => return State::InWord(b"aN"),
        (State::Between, b'-') => return State::AfterMinus,
        (State::Between, b'"') | (State::AfterBackslash, _) => State::InString,
        (State::InString, b'"') => State::Between,
        (State::InString, b'\\') => State::AfterBackslash,
        (State::Between | State::InString, _) => state,
    };
    output.push_back(byte);
    next
}
