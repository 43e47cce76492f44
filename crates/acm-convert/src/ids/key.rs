//! Ids, the keys that stand for them, and arrays indexed by key.

use std::fmt;
use std::ops::{Index, IndexMut};

/// Integers from 0 up to this are their own keys, and cost no look-up.
pub(crate) const SMALL_IDS: u32 = 1 << 24;

/// A [`Family`] in the top two bits, and an index within it.
pub(crate) type Key = u32;

const INDEX_BITS: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Small,
    Large,
    Text,
}

impl Family {
    pub(crate) const ALL: [Self; 3] = [Self::Small, Self::Large, Self::Text];

    #[inline]
    pub(crate) fn key(self, index: usize) -> Key {
        (self as u32) << INDEX_BITS | index as u32
    }

    #[inline]
    pub(crate) fn split(key: Key) -> (usize, usize) {
        ((key >> INDEX_BITS) as usize, (key & ((1 << INDEX_BITS) - 1)) as usize)
    }
}

/// An id. Its order is that of the nodes that no table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Id<'t> {
    Integer(i64),
    Text(&'t str),
}

impl<'t> Id<'t> {
    /// An integer only in its plain spelling, so that `007` stays a name.
    #[inline]
    pub(crate) fn parse(text: &'t str) -> Self {
        match text.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => {
                text.parse().map_or(Self::Text(text), Self::Integer)
            }
            _ => Self::Text(text),
        }
    }

    pub(crate) fn spell<'s>(self, digits: &'s mut itoa::Buffer) -> &'s str
    where
        't: 's,
    {
        match self {
            Self::Integer(id) => digits.format(id),
            Self::Text(id) => id,
        }
    }
}

impl fmt::Display for Id<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.spell(&mut itoa::Buffer::new()))
    }
}

/// One value for every key.
#[derive(Debug)]
pub(crate) struct KeyMap<T>([Vec<T>; 3]);

impl<T> KeyMap<T> {
    /// `sizes` bound the indices of each family.
    pub(crate) fn new(sizes: [usize; 3], value: impl Fn() -> T) -> Self {
        Self(sizes.map(|size| std::iter::repeat_with(&value).take(size).collect()))
    }

    /// Makes room for keys that were added since.
    pub(crate) fn grow(&mut self, sizes: [usize; 3], value: impl Fn() -> T) {
        self.0.iter_mut().zip(sizes).for_each(|(values, size)| values.resize_with(size, &value));
    }

    pub(crate) fn get(&self, key: Key) -> Option<&T> {
        let (family, index) = Family::split(key);
        self.0.get(family)?.get(index)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> + use<T> {
        let sizes = self.0.each_ref().map(Vec::len);
        Family::ALL.into_iter().zip(sizes).flat_map(|(family, size)| (0..size).map(move |i| family.key(i)))
    }
}

impl<T> Index<Key> for KeyMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, key: Key) -> &T {
        let (family, index) = Family::split(key);
        &self.0[family][index]
    }
}

impl<T> IndexMut<Key> for KeyMap<T> {
    #[inline]
    fn index_mut(&mut self, key: Key) -> &mut T {
        let (family, index) = Family::split(key);
        &mut self.0[family][index]
    }
}
