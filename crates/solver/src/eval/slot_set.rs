//! A set of slots that is drained in order.

use super::tape::Slot;

pub(super) struct SlotSet {
    words: Vec<u64>,
    /// Every member lies in the words `first..end`.
    first: usize,
    end: usize,
}

impl SlotSet {
    pub fn new(len: usize) -> Self {
        Self { words: vec![0; len.div_ceil(64)], first: usize::MAX, end: 0 }
    }

    #[inline(always)]
    pub fn insert(&mut self, slot: Slot) {
        let word = slot / 64;
        self.words[word] |= 1 << (slot % 64);
        self.first = self.first.min(word);
        self.end = self.end.max(word + 1);
    }

    #[inline(always)]
    pub fn pop_first(&mut self) -> Option<Slot> {
        while self.first < self.end {
            let word = &mut self.words[self.first];
            if *word != 0 {
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(self.first * 64 + bit);
            }
            self.first += 1;
        }
        (self.first, self.end) = (usize::MAX, 0);
        None
    }

    #[inline(always)]
    pub fn pop_last(&mut self) -> Option<Slot> {
        while self.first < self.end {
            let word = &mut self.words[self.end - 1];
            if *word != 0 {
                let bit = word.ilog2() as usize;
                *word ^= 1 << bit;
                return Some((self.end - 1) * 64 + bit);
            }
            self.end -= 1;
        }
        (self.first, self.end) = (usize::MAX, 0);
        None
    }

    pub fn may_have_members(&self) -> bool {
        self.first < self.end
    }

    pub fn clear(&mut self) {
        if self.may_have_members() {
            self.words[self.first..self.end].fill(0);
        }
        (self.first, self.end) = (usize::MAX, 0);
    }
}
