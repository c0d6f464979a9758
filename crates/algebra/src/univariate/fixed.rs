//! A fixed-point accumulator for Horner's rule. It works in place: at the few words of precision
//! that roots need, allocation would cost more than the arithmetic.

use dashu_int::{DoubleWord, IBig, Sign, UBig, Word};

const WORD_BITS: usize = Word::BITS as usize;

/// An integer in two's complement, which is multiplied again and again by one fraction.
pub(super) struct Fixed {
    words: Vec<Word>,
    /// The bits after the point. There are no more words than in the integer.
    fraction: Vec<Word>,
    product: Vec<Word>,
}

impl Fixed {
    /// Zero, with room for magnitudes below `2^capacity`. The fraction is `|mantissa| / 2^point`,
    /// which must be less than one.
    pub fn new(capacity: usize, mantissa: &IBig, point: usize) -> Self {
        let fraction_len = point.div_ceil(WORD_BITS);
        let aligned = mantissa << (fraction_len * WORD_BITS - point);
        let mut fraction = aligned.as_sign_words().1.to_vec();
        fraction.resize(fraction_len, 0);
        let len = fraction_len.max(capacity / WORD_BITS + 1);
        Self { words: vec![0; len], fraction, product: vec![0; len + fraction_len] }
    }

    /// Multiplies by the fraction, and rounds down.
    pub fn multiply(&mut self) {
        let len = self.words.len();
        self.product.fill(0);
        for (place, &factor) in self.fraction.iter().enumerate() {
            let mut carry = 0;
            for (sum, &word) in self.product[place..].iter_mut().zip(&self.words) {
                let wide = DoubleWord::from(word) * DoubleWord::from(factor)
                    + DoubleWord::from(*sum)
                    + carry;
                (*sum, carry) = (wide as Word, wide >> WORD_BITS);
            }
            self.product[place + len] = carry as Word;
        }
        // A negative integer was read as `2^(len * WORD_BITS)` more than it is.
        if self.is_negative() {
            add_words(&mut self.product[len..], Sign::Negative, |place| self.fraction[place]);
        }
        self.words.copy_from_slice(&self.product[self.fraction.len()..]);
    }

    /// Adds `sign * value * 2^shift`, rounded toward zero.
    pub fn add(&mut self, sign: Sign, value: &IBig, shift: isize) {
        let (own_sign, words) = value.as_sign_words();
        let word = |place: isize| {
            usize::try_from(place)
                .ok()
                .and_then(|place| words.get(place))
                .map_or(0, |&word| DoubleWord::from(word))
        };
        let (first, offset) =
            ((-shift).div_euclid(WORD_BITS as isize), (-shift).rem_euclid(WORD_BITS as isize));
        add_words(&mut self.words, sign * own_sign, |place| {
            let low = first + place as isize;
            (((word(low + 1) << WORD_BITS) | word(low)) >> offset) as Word
        });
    }

    pub fn value(&self) -> IBig {
        let unsigned = IBig::from(UBig::from_words(&self.words));
        if self.is_negative() {
            unsigned - (IBig::ONE << (self.words.len() * WORD_BITS))
        } else {
            unsigned
        }
    }

    fn is_negative(&self) -> bool {
        self.words[self.words.len() - 1] >> (WORD_BITS - 1) == 1
    }
}

/// Adds or subtracts the number with the given words, modulo the size of `sums`.
fn add_words(sums: &mut [Word], sign: Sign, word: impl Fn(usize) -> Word) {
    // To subtract is to add the complement, and one.
    let (mask, mut carry) = if sign == Sign::Negative { (Word::MAX, 1) } else { (0, 0) };
    for (place, sum) in sums.iter_mut().enumerate() {
        let wide = DoubleWord::from(*sum) + DoubleWord::from(word(place) ^ mask) + carry;
        (*sum, carry) = (wide as Word, wide >> WORD_BITS);
    }
}
