//! Gives ids their keys from many threads at once.
//!
//! A worker gathers a block's ids in a [`Batch`], split by hash into shards, and then locks each shard
//! once. That makes locking cheap and keeps the look-ups within one small table at a time.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use acm_graph::Strings;
use hashbrown::HashTable;

use super::key::{Family, Id, Key, SMALL_IDS};
use crate::dictionary::{Dictionary, hash};
use crate::error::Result;
use crate::job::{Budget, Claim, lock};
use crate::limits;

const SHARDS: usize = 64;
/// Stands for the key two places earlier: the first end of the previous edge.
const SAME_SOURCE: Key = Key::MAX;

#[inline]
fn is_small(id: i64) -> bool {
    (0..SMALL_IDS.into()).contains(&id)
}

/// The tables use a hash's lowest and highest bits, so shards go by the middle ones.
fn shard_of(hash: u64) -> usize {
    (hash >> 32) as usize % SHARDS
}

/// The key of a small integer, or else the shard of the id.
fn locate(id: Id<'_>) -> Result<Key, usize> {
    match id {
        Id::Integer(small) if is_small(small) => Ok(small as Key),
        Id::Integer(id) => Err(shard_of(hash(id))),
        Id::Text(id) => Err(shard_of(hash(id))),
    }
}

#[derive(Default)]
struct Shard {
    integers: Vec<i64>,
    /// Repeats each integer, which saves a cache miss per look-up.
    integer_index: HashTable<([u32; 2], u32)>,
    texts: Dictionary,
}

impl Shard {
    #[inline]
    fn intern_integer(&mut self, id: i64) -> u32 {
        let (halves, number) = (bytemuck::cast(id), self.integers.len() as u32);
        let rehash = |entry: &([u32; 2], u32)| hash(bytemuck::cast::<_, i64>(entry.0));
        let entry = self.integer_index.entry(hash(id), |entry| entry.0 == halves, rehash);
        let entry = entry.or_insert_with(|| {
            self.integers.push(id);
            (halves, number)
        });
        entry.get().1
    }

    /// The key of an id that is not small, in the shard at `index`.
    fn find(&self, id: Id<'_>, index: usize) -> Option<Key> {
        let (family, number) = match id {
            Id::Integer(id) => {
                let halves: [u32; 2] = bytemuck::cast(id);
                (Family::Large, self.integer_index.find(hash(id), |entry| entry.0 == halves)?.1)
            }
            Id::Text(id) => (Family::Text, self.texts.find(id)?),
        };
        Some(family.key(number as usize * SHARDS + index))
    }

    fn bytes(&self) -> usize {
        size_of_val(self.integers.as_slice()) + self.integer_index.allocation_size() + self.texts.bytes()
    }
}

pub(crate) struct Interner {
    shards: Vec<Mutex<Shard>>,
    small_bound: AtomicU32,
    /// Lets each batch start at another shard, so that workers do not queue behind one another.
    turn: AtomicUsize,
    memory: Claim,
}

/// Ids on their way to becoming keys, in order.
#[derive(Default)]
pub(crate) struct Batch {
    keys: Vec<Key>,
    pending: Vec<Pending>,
    last_source: LastSource,
    last_text: String,
}

/// The first end of the latest edge.
#[derive(Clone, Copy, Default)]
enum LastSource {
    #[default]
    Small,
    Large(i64),
    Text,
}

/// One shard's part of a batch. Each id comes with its place in the batch.
#[derive(Default)]
struct Pending {
    integers: Vec<(i64, u32)>,
    texts: Strings,
    text_hashes: Vec<u64>,
    text_places: Vec<u32>,
}

impl Batch {
    pub(crate) fn with_capacity(ids: usize) -> Self {
        Self { keys: Vec::with_capacity(ids), ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, id: Id<'_>) {
        match id {
            Id::Integer(small) if is_small(small) => self.keys.push(small as Key),
            _ => self.defer(id),
        }
    }

    /// Adds both ends of an edge to a batch that holds only edges.
    #[inline]
    pub(crate) fn push_edge(&mut self, source: Id<'_>, target: Id<'_>) {
        match source {
            Id::Integer(small) if is_small(small) => {
                self.last_source = LastSource::Small;
                self.keys.push(small as Key);
            }
            _ => self.push_source(source),
        }
        self.push(target);
    }

    /// Edge lists are often sorted, and then this saves half of the look-ups.
    fn push_source(&mut self, source: Id<'_>) {
        let last = match self.last_source {
            LastSource::Small => None,
            LastSource::Large(id) => Some(Id::Integer(id)),
            LastSource::Text => Some(Id::Text(&self.last_text)),
        };
        if last == Some(source) {
            return self.keys.push(SAME_SOURCE);
        }
        self.last_source = match source {
            Id::Integer(id) => LastSource::Large(id),
            Id::Text(id) => {
                id.clone_into(&mut self.last_text);
                LastSource::Text
            }
        };
        self.defer(source);
    }

    fn defer(&mut self, id: Id<'_>) {
        self.pending.resize_with(SHARDS, Pending::default);
        let place = self.keys.len() as u32;
        self.keys.push(0);
        match id {
            Id::Integer(id) => self.pending[shard_of(hash(id))].integers.push((id, place)),
            Id::Text(id) => {
                let hash = hash(id);
                let pending = &mut self.pending[shard_of(hash)];
                pending.texts.push(id);
                pending.text_hashes.push(hash);
                pending.text_places.push(place);
            }
        }
    }
}

impl Interner {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self {
            shards: (0..SHARDS).map(|_| Mutex::default()).collect(),
            small_bound: AtomicU32::new(0),
            turn: AtomicUsize::new(0),
            memory: budget.open("the nodes' ids"),
        }
    }

    /// The keys of a batch's ids.
    pub(crate) fn keys(&self, batch: Batch) -> Result<Vec<Key>> {
        let Batch { mut keys, pending, .. } = batch;
        let small_bound = keys.iter().map(|key| key.wrapping_add(1)).max().unwrap_or(0);
        self.small_bound.fetch_max(small_bound, Relaxed);
        if pending.is_empty() {
            return Ok(keys);
        }
        let first = self.turn.fetch_add(SHARDS / 2 + 1, Relaxed);
        for index in (0..SHARDS).map(|step| first.wrapping_add(step) % SHARDS) {
            let (mut shard, pending) = (lock(&self.shards[index]), &pending[index]);
            let bytes_before = shard.bytes();
            let key = |family: Family, number: u32| family.key(number as usize * SHARDS + index);
            // As for text, a loop that only guesses lets the cache misses overlap.
            let guess = |&(id, _): &(i64, u32)| shard.integer_index.find(hash(id), |_| true).copied();
            let guesses: Vec<_> = pending.integers.iter().map(guess).collect();
            for (&(id, place), guess) in pending.integers.iter().zip(guesses) {
                let known = guess.filter(|&(halves, _)| bytemuck::cast::<_, i64>(halves) == id);
                let number = known.map_or_else(|| shard.intern_integer(id), |(_, number)| number);
                keys[place as usize] = key(Family::Large, number);
            }
            let numbers = shard.texts.intern_all(&pending.texts, &pending.text_hashes);
            for (&place, number) in pending.text_places.iter().zip(numbers) {
                keys[place as usize] = key(Family::Text, number);
            }
            limits::NODES.check(((shard.integers.len() + shard.texts.len()) * SHARDS) as u64)?;
            self.memory.grow(shard.bytes() - bytes_before)?;
        }
        for place in (2..keys.len()).step_by(2) {
            keys[place] = if keys[place] == SAME_SOURCE { keys[place - 2] } else { keys[place] };
        }
        Ok(keys)
    }

    /// Whether this text has been seen as an id that is not an integer.
    pub(crate) fn knows_text(&self, id: &str) -> bool {
        lock(&self.shards[shard_of(hash(id))]).texts.find(id).is_some()
    }

    /// The key that an id has if it has been seen. A small integer has one either way.
    pub(crate) fn find(&self, id: Id<'_>) -> Option<Key> {
        locate(id).map_or_else(|index| lock(&self.shards[index]).find(id, index), Some)
    }

    pub(crate) fn freeze(self) -> Spellings {
        let open = |shard: Mutex<Shard>| shard.into_inner().unwrap_or_else(PoisonError::into_inner);
        let shards = self.shards.into_iter().map(open).collect();
        Spellings { shards, small_bound: self.small_bound.into_inner(), memory: self.memory }
    }
}

/// All ids, once reading is over.
pub(crate) struct Spellings {
    shards: Vec<Shard>,
    small_bound: u32,
    memory: Claim,
}

impl Spellings {
    #[inline]
    pub(crate) fn id(&self, key: Key) -> Id<'_> {
        let (family, index) = Family::split(key);
        let (shard, number) = (&self.shards[index % SHARDS], index / SHARDS);
        match Family::ALL[family] {
            Family::Small => Id::Integer(index as i64),
            Family::Large => Id::Integer(shard.integers[number]),
            Family::Text => Id::Text(shard.texts.get(number as u32)),
        }
    }

    /// Every id that is not an integer.
    pub(crate) fn texts(&self) -> impl Iterator<Item = (Key, &str)> {
        self.shards.iter().enumerate().flat_map(|(index, shard)| {
            let key = move |number| Family::Text.key(number * SHARDS + index);
            shard.texts.iter().enumerate().map(move |(number, text)| (key(number), text))
        })
    }

    /// As [`Interner::find`].
    pub(crate) fn find(&self, id: Id<'_>) -> Option<Key> {
        locate(id).map_or_else(|index| self.shards[index].find(id, index), Some)
    }

    /// The key of an id, which need not have occurred.
    pub(crate) fn add(&mut self, id: Id<'_>) -> Result<Key> {
        let index = match locate(id) {
            Ok(small) => {
                self.small_bound = self.small_bound.max(small + 1);
                return Ok(small);
            }
            Err(index) => index,
        };
        let shard = &mut self.shards[index];
        let bytes_before = shard.bytes();
        let (family, number) = match id {
            Id::Integer(id) => (Family::Large, shard.intern_integer(id)),
            Id::Text(id) => (Family::Text, shard.texts.intern(id)),
        };
        self.memory.grow(shard.bytes() - bytes_before)?;
        Ok(family.key(number as usize * SHARDS + index))
    }

    /// The bounds of each family's indices.
    pub(crate) fn sizes(&self) -> [usize; 3] {
        let bound = |len: fn(&Shard) -> usize| self.shards.iter().map(len).max().unwrap_or(0) * SHARDS;
        [self.small_bound as usize, bound(|shard| shard.integers.len()), bound(|shard| shard.texts.len())]
    }
}
