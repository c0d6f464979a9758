//! The primes just below a power of two, by the Miller-Rabin test with bases that make it exact
//! (Pomerance, Selfridge and Wagstaff, "The pseudoprimes to 25·10^9", 1980).

/// No composite below 3,215,031,751 passes the test to all of these bases.
const WITNESSES: [u32; 4] = [2, 3, 5, 7];
/// Trial division by these spares most of the tests.
const SMALL_PRIMES: [u32; 10] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31];

/// The primes between 31 and `limit`, in descending order. `limit` must be at most 2^31.
pub(super) fn primes_below(limit: u32) -> impl Iterator<Item = u32> {
    (32..limit).rev().filter(|&n| {
        n % 2 == 1
            && SMALL_PRIMES.iter().all(|small| n % small != 0)
            && WITNESSES.iter().all(|&base| is_strong_probable_prime(n, base))
    })
}

fn is_strong_probable_prime(n: u32, base: u32) -> bool {
    let twos = (n - 1).trailing_zeros();
    let first = power(base, (n - 1) >> twos, n);
    let squares = std::iter::successors(Some(first), |&x| Some(product(x, x, n)));
    first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
}

fn product(a: u32, b: u32, modulus: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(modulus)) as u32
}

fn power(base: u32, exponent: u32, modulus: u32) -> u32 {
    let mut power = 1;
    for bit in (0..=exponent.ilog2()).rev() {
        power = product(power, power, modulus);
        if (exponent >> bit) & 1 == 1 {
            power = product(power, base, modulus);
        }
    }
    power
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_those_of_trial_division() {
        for limit in [5000_u32, 1 << 28] {
            let is_prime = |n: &u32| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
            let expected = (0..limit).rev().filter(is_prime);
            assert!(primes_below(limit).take(300).eq(expected.take(300)));
        }
    }
}
