//! Sparse vectors: packed for keeping, and scattered for adding up.

use crate::tuning::sparse_vectors::*;

/// An index and its value.
pub(super) type Entry = (usize, f64);

const WORD: usize = u64::BITS as usize;

/// Sparse vectors, one after another.
pub(super) struct Packed {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Default for Packed {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Packed {
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    pub fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.entries.truncate(self.starts[len]);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn push(&mut self, vector: impl IntoIterator<Item = Entry>) {
        self.entries.extend(vector);
        self.starts.push(self.entries.len());
    }

    #[inline]
    pub fn get(&self, vector: usize) -> &[Entry] {
        &self.entries[self.starts[vector]..self.starts[vector + 1]]
    }
}

/// Sparse vectors that can grow, with a bit for each that has entries.
#[derive(Default)]
pub(super) struct Lines {
    lines: Vec<Vec<Entry>>,
    in_use: Vec<u64>,
}

impl Lines {
    /// Leaves `len` empty lines, which keep their memory.
    pub fn reset(&mut self, len: usize) {
        for (word, bits) in self.in_use.iter_mut().enumerate() {
            ones(word, std::mem::take(bits)).for_each(|line| self.lines[line].clear());
        }
        self.lines.resize_with(len, Vec::new);
        self.in_use.resize(len.div_ceil(WORD), 0);
    }

    #[inline]
    pub fn push(&mut self, line: usize, entry: Entry) {
        self.lines[line].push(entry);
        self.in_use[line / WORD] |= bit(line);
    }

    pub fn pop(&mut self, line: usize) {
        self.lines[line].pop();
    }

    pub fn clear(&mut self, line: usize) {
        self.lines[line].clear();
        self.in_use[line / WORD] &= !bit(line);
    }

    #[inline]
    pub fn get(&self, line: usize) -> &[Entry] {
        &self.lines[line]
    }
}

/// A vector with a bit for each entry in use, so that those are found in order without a search.
#[derive(Default)]
pub(super) struct Scattered {
    values: Vec<f64>,
    in_use: Vec<u64>,
    gathered: Vec<Entry>,
    work: usize,
}

impl Scattered {
    pub fn grow_to(&mut self, len: usize) {
        if len > self.values.len() {
            self.values.resize(len, 0.0);
            self.gathered.resize(len, (0, 0.0));
            self.in_use.resize(len.div_ceil(WORD), 0);
        }
    }

    pub fn work(&self) -> u64 {
        self.work as u64
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.in_use[index / WORD] |= bit(index);
    }

    #[inline]
    pub fn add_multiple(&mut self, factor: f64, entries: &[Entry]) {
        self.work += 4 + entries.len();
        let (values, in_use) = (&mut self.values[..], &mut self.in_use[..]);
        for &(index, value) in entries {
            values[index] += factor * value;
            in_use[index / WORD] |= bit(index);
        }
    }

    #[inline]
    pub fn take(&mut self, index: usize) -> f64 {
        std::mem::take(&mut self.values[index])
    }

    #[inline]
    pub fn dot(&self, entries: &[Entry]) -> f64 {
        dot(entries, &self.values)
    }

    /// Solves with a unit triangle, in which each line has entries only after its own index.
    pub fn substitute_forward(&mut self, triangle: &Lines) {
        for (word, mut ahead) in triangle.in_use.iter().copied().enumerate() {
            while let due @ 1.. = self.in_use[word] & ahead {
                let place = due.trailing_zeros() as usize;
                ahead &= !1 << place;
                self.substitute(word * WORD + place, triangle);
            }
        }
    }

    /// The same where each line has entries only before its own index.
    pub fn substitute_backward(&mut self, triangle: &Lines) {
        for (word, mut ahead) in triangle.in_use.iter().copied().enumerate().rev() {
            while let due @ 1.. = self.in_use[word] & ahead {
                let place = due.ilog2() as usize;
                ahead &= bit(place) - 1;
                self.substitute(word * WORD + place, triangle);
            }
        }
    }

    #[inline(always)]
    fn substitute(&mut self, index: usize, triangle: &Lines) {
        let value = self.values[index];
        if value.abs() > NOISE {
            self.add_multiple(-value, triangle.get(index));
        }
    }

    /// Takes out the entries that are more than noise.
    pub fn gather(&mut self) -> &[Entry] {
        let (values, gathered) = (&mut self.values[..], &mut self.gathered[..]);
        let mut len = 0;
        for (word, bits) in self.in_use.iter_mut().enumerate() {
            for index in ones(word, std::mem::take(bits)) {
                // Writing every entry, and keeping only some, spares a branch that is hard to predict.
                let value = std::mem::take(&mut values[index]);
                gathered[len] = (index, value);
                len += usize::from(value.abs() > NOISE);
            }
        }
        self.work += 2 * self.in_use.len() + 3 * len;
        &self.gathered[..len]
    }
}

#[inline]
pub(super) fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    entries.iter().map(|&(index, value)| value * dense[index]).sum()
}

#[inline(always)]
fn bit(index: usize) -> u64 {
    1 << (index % WORD)
}

/// The indices that one word of a bit set holds.
#[inline(always)]
fn ones(word: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(word * WORD + place)
    })
}
