//! Long lists of numbers as text, which is a fraction of the size in a module's source.
//!
//! A run of equal numbers is its difference from the run before, and then its length unless that is one. Each is
//! written five bits to a character, lowest first.

use alloc::vec::Vec;

/// The digits start at these characters, so that none needs an escape in a string.
const LAST_DIGIT: u8 = b'#';
const OTHER_DIGIT: u8 = b']';
const DIGIT_BITS: u32 = 5;

pub(super) fn unpack(lines: &[&str]) -> Vec<u32> {
    let mut digits = lines.iter().flat_map(|line| line.bytes());
    let mut next = || {
        let (mut number, mut shift) = (0u64, 0);
        loop {
            match digits.next()? {
                digit @ OTHER_DIGIT.. => number |= u64::from(digit - OTHER_DIGIT) << shift,
                digit => return Some(number | u64::from(digit - LAST_DIGIT) << shift),
            }
            shift += DIGIT_BITS;
        }
    };
    let (mut numbers, mut value) = (Vec::new(), 0u32);
    // The lowest bit says that a length follows, and the next that the difference is negative.
    while let Some(run) = next() {
        let size = (run >> 2) as u32;
        value = if run & 2 == 0 { value + size } else { value - size };
        let length = if run & 1 == 0 { Some(1) } else { next() };
        numbers.extend(core::iter::repeat_n(value, length.unwrap_or(0) as usize));
    }
    numbers
}

pub(super) fn pack(numbers: &[u32]) -> Vec<alloc::string::String> {
    const LINE: usize = 100;
    let (mut digits, mut value) = (Vec::new(), 0);
    let mut put = |mut number: u64| {
        while number >> DIGIT_BITS != 0 {
            digits.push(OTHER_DIGIT + (number % (1 << DIGIT_BITS)) as u8);
            number >>= DIGIT_BITS;
        }
        digits.push(LAST_DIGIT + number as u8);
    };
    for run in numbers.chunk_by(|left, right| left == right) {
        put(u64::from(run[0].abs_diff(value)) << 2 | u64::from(run[0] < value) << 1 | u64::from(run.len() > 1));
        if run.len() > 1 {
            put(run.len() as u64);
        }
        value = run[0];
    }
    digits.chunks(LINE).map(|line| line.iter().copied().map(char::from).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_packed_unpacks_to_itself() {
        let noise = (0..5000u32).map(|index| index.wrapping_mul(0x9e37_79b9) >> (index % 32));
        let numbers: Vec<u32> = [0, 0, u32::MAX, 0, 7, 7, 7].into_iter().chain(noise).chain([3; 40]).collect();
        let lines = pack(&numbers);
        assert!(lines.iter().all(|line| line.escape_debug().to_string().replace("\\'", "'") == *line));
        assert_eq!(unpack(&lines.iter().map(|line| &**line).collect::<Vec<_>>()), numbers);
    }
}
