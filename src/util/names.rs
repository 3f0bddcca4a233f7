//! An ordered set of names in one buffer. Looking up a short name compares one word.

use std::fmt::{self, Write};
use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::memory;

/// A text of one to seven bytes as a word that no other text shares.
#[inline(always)]
pub(crate) fn pack(text: &str) -> Option<u64> {
    let (bytes, len) = (text.as_bytes(), text.len());
    let word = match (bytes.first_chunk(), bytes.last_chunk()) {
        _ if len == 0 || len > 7 => return None,
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first))
                | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4))
        }
        _ => [0, len / 2, len - 1]
            .into_iter()
            .fold(0, |word, at| word | u64::from(bytes[at]) << (8 * at)),
    };
    Some(word | (len as u64) << 56)
}

/// The bytes of a slot of the table, with its share of the control bytes and the empty slots.
const SLOT_BYTES: u64 = 20;

/// Marks a key as the hash of a name that could not be packed.
const HASHED: u64 = 1 << 63;

#[derive(Clone)]
pub(crate) struct Names {
    text: String,
    starts: Vec<usize>,
    /// Each name's key and position. For names that are known to differ, it is made when one is first looked up.
    table: OnceLock<HashTable<(u64, u32)>>,
    hasher: foldhash::fast::RandomState,
}

impl Names {
    pub fn with_capacity(names: usize) -> Self {
        Self {
            text: String::new(),
            starts: vec![0],
            table: HashTable::with_capacity(names).into(),
            hasher: Default::default(),
        }
    }

    /// `0`, `1`, `2` and so on.
    pub fn numbers(count: usize) -> Self {
        let mut all = Self::distinct([]);
        all.starts.reserve_exact(count);
        all.text.reserve_exact(count * count.to_string().len());
        for number in 0..count {
            let _ = write!(all.text, "{number}");
            all.starts.push(all.text.len());
        }
        all
    }

    /// These `names`, which must all differ.
    pub fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut all = Self { table: OnceLock::new(), ..Self::default() };
        for name in names {
            all.text.push_str(name);
            all.starts.push(all.text.len());
        }
        all
    }

    #[inline(always)]
    fn table(&self) -> &HashTable<(u64, u32)> {
        self.table.get().unwrap_or_else(|| self.make_table())
    }

    #[cold]
    fn make_table(&self) -> &HashTable<(u64, u32)> {
        self.table.get_or_init(|| {
            let (mut table, hash) = (HashTable::with_capacity(self.len()), |entry: &(u64, u32)| {
                self.hasher.hash_one(entry.0)
            });
            for entry in self.iter().map(|name| self.key(name)).zip(0..) {
                table.insert_unique(hash(&entry), entry, hash);
            }
            table
        })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.starts.windows(2).map(|ends| &self.text[ends[0]..ends[1]])
    }

    /// The bytes that `more` names, as long as the present ones, may allocate.
    pub fn increase(&self, more: usize) -> u64 {
        let more_text = self.text.len().div_ceil(self.len().max(1)).saturating_mul(more);
        let text = memory::increase(self.text.len(), self.text.capacity(), more_text);
        let slots =
            memory::increase(self.len(), self.table.get().map_or(0, HashTable::capacity), more);
        text as u64 + slots as u64 * SLOT_BYTES + memory::list_increase(&self.starts, more)
    }

    #[inline(always)]
    fn key(&self, name: &str) -> u64 {
        pack(name).unwrap_or_else(|| self.hasher.hash_one(name) | HASHED)
    }

    #[inline(always)]
    pub fn position(&self, name: &str) -> Option<usize> {
        self.table
            .get()
            .is_none()
            .then(|| self.numbered(name))
            .flatten()
            .or_else(|| self.look_up(name))
    }

    /// The position of `name`, if that is the number that it spells.
    #[inline(never)]
    fn numbered(&self, name: &str) -> Option<usize> {
        name.parse().ok().filter(|&at: &usize| at < self.len() && &self[at] == name)
    }

    #[inline(always)]
    fn look_up(&self, name: &str) -> Option<usize> {
        let key = self.key(name);
        let hash = self.hasher.hash_one(key);
        let entry = if key < HASHED {
            self.table().find(hash, |entry| entry.0 == key)
        } else {
            self.table().find(hash, |entry| entry.0 == key && &self[entry.1 as usize] == name)
        };
        entry.map(|entry| entry.1 as usize)
    }

    /// As [`intern`](Self::intern), for callers that need no copy of its code.
    #[inline(never)]
    fn add(&mut self, name: &str) {
        self.intern(name);
    }

    /// The position of `name`, which is added if it is new.
    #[inline(always)]
    pub fn intern(&mut self, name: &str) -> usize {
        self.look_up(name).unwrap_or_else(|| self.push(name))
    }

    #[inline(never)]
    fn push(&mut self, name: &str) -> usize {
        let (entry, hash) = ((self.key(name), self.len() as u32), |entry: &(u64, u32)| {
            self.hasher.hash_one(entry.0)
        });
        self.table.get_mut().expect("the name has been looked up").insert_unique(
            hash(&entry),
            entry,
            hash,
        );
        self.text.push_str(name);
        self.starts.push(self.text.len());
        entry.1 as usize
    }
}

impl Default for Names {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl Index<usize> for Names {
    type Output = str;

    #[inline]
    fn index(&self, at: usize) -> &str {
        &self.text[self.starts[at]..self.starts[at + 1]]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let names = names.into_iter();
        let mut all = Self::with_capacity(names.size_hint().0);
        for name in names {
            all.add(name.as_ref());
        }
        all
    }
}

/// The same names, in any order.
impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|name| other.position(name).is_some())
    }
}

impl Eq for Names {}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
