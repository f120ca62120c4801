//! Appends numbers to text, with no call and no allocation for the usual ones.

use std::cmp::Ordering;

/// `10_u64.pow` of each index.
const POWERS: [u64; 20] = {
    let (mut powers, mut index) = ([1; 20], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The digits of each number below 100.
static PAIRS: [&str; 100] = {
    static BYTES: [[u8; 2]; 100] = {
        let (mut bytes, mut number) = ([[0; 2]; 100], 0);
        while number < 100 {
            bytes[number as usize] = [b'0' + number / 10, b'0' + number % 10];
            number += 1;
        }
        bytes
    };
    let (mut pairs, mut number) = ([""; 100], 0);
    while number < 100 {
        if let Ok(pair) = std::str::from_utf8(&BYTES[number]) {
            pairs[number] = pair;
        }
        number += 1;
    }
    pairs
};

#[inline(always)]
pub fn integer(number: i64, out: &mut String) {
    let small = number as usize;
    match number {
        0..100 => first_pair(small, out),
        100..10_000 => {
            first_pair(small / 100, out);
            pair(small % 100, out);
        }
        10_000..1_000_000 => {
            first_pair(small / 10_000, out);
            pair(small / 100 % 100, out);
            pair(small % 100, out);
        }
        _ => long_integer(number, out),
    }
}

#[inline(always)]
fn first_pair(number: usize, out: &mut String) {
    if number < 10 { out.push(char::from(b'0' + number as u8)) } else { pair(number, out) }
}

#[inline(always)]
fn pair(number: usize, out: &mut String) {
    // Once the compiler knows the length, the copy is a move and not a call.
    let pair = PAIRS[number];
    assert!(pair.len() == 2);
    out.push_str(pair);
}

#[inline(never)]
fn long_integer(number: impl itoa::Integer, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// C's `%.15g`. It writes nothing, and gives none, for zero and for what may need an exponent.
pub fn general(number: f64, out: &mut String) -> Option<()> {
    let size = Some(number.abs()).filter(|size| (1e-4..1e14).contains(size))?;
    let mut decimals = match (size as u64).checked_ilog10() {
        Some(exponent) => 14 - exponent as usize,
        None => 15 + [0.1, 0.01, 0.001].into_iter().filter(|&bound| size < bound).count(),
    };
    let mut digits = scaled(size, decimals)?;
    for zeros in [8, 8, 4, 2, 1] {
        if decimals >= zeros && digits % POWERS[zeros] == 0 {
            (digits, decimals) = (digits / POWERS[zeros], decimals - zeros);
        }
    }
    decimal(number < 0.0, digits, decimals, out);
    Some(())
}

/// C's `%.*f`. It writes nothing, and gives none, for zero and for a number of many digits.
pub fn fixed(number: f64, decimals: usize, out: &mut String) -> Option<()> {
    scaled(number.abs(), decimals).map(|digits| decimal(number < 0.0, digits, decimals, out))
}

/// Moves the point of a positive number to the right, and rounds exactly, with a half going to the even side.
fn scaled(number: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u64 = 52;
    const BIAS: u64 = 1023 + FRACTION_BITS;
    let bits = number.to_bits();
    let shift = BIAS.checked_sub(bits >> FRACTION_BITS).filter(|shift| (1..128).contains(shift))?;
    let mantissa = bits % (1 << FRACTION_BITS) + (1 << FRACTION_BITS);
    let exact = u128::from(mantissa) * u128::from(*POWERS.get(decimals)?);
    let whole = exact >> shift;
    let rounded = match (exact - (whole << shift)).cmp(&(1 << (shift - 1))) {
        Ordering::Less => whole,
        Ordering::Equal => whole + whole % 2,
        Ordering::Greater => whole + 1,
    };
    rounded.try_into().ok()
}

#[inline(never)]
fn unsigned(number: u64, out: &mut String) {
    match i64::try_from(number) {
        Ok(number) => integer(number, out),
        Err(_) => long_integer(number, out),
    }
}

fn decimal(is_negative: bool, digits: u64, decimals: usize, out: &mut String) {
    if is_negative {
        out.push('-');
    }
    let (whole, fraction) = (digits / POWERS[decimals], digits % POWERS[decimals]);
    unsigned(whole, out);
    if decimals > 0 {
        out.push('.');
        POWERS[1..decimals].iter().filter(|&&power| fraction < power).for_each(|_| out.push('0'));
        unsigned(fraction, out);
    }
}
