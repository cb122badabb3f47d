//! Numbers and names in the text files of an export.

/// Appends `value` with this many decimals. Millions are written, and `format!` is ten times slower.
pub(super) fn push_fixed(out: &mut Vec<u8>, value: f64, decimals: usize) {
    let mut units = (value.abs() * 10u64.pow(decimals as u32) as f64 + 0.5) as u64;
    if value < 0.0 && units > 0 {
        out.push(b'-');
    }
    let mut digits = [0; 24];
    let mut start = digits.len();
    while units > 0 || digits.len() - start <= decimals {
        start -= 1;
        digits[start] = b'0' + (units % 10) as u8;
        units /= 10;
    }
    let (whole, fraction) = digits[start..].split_at(digits.len() - start - decimals);
    out.extend_from_slice(whole);
    if decimals > 0 {
        out.push(b'.');
        out.extend_from_slice(fraction);
    }
}

/// A name as one CSV cell that a spreadsheet shows and does not run.
pub(super) fn csv_cell(name: &str) -> String {
    let is_formula =
        name.trim_start().starts_with(['=', '+', '-', '@']) || name.starts_with(['\t', '\r']);
    let text = if is_formula { format!("'{name}") } else { name.into() };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// A name as a harmless part of a file's name.
pub(super) fn slug(name: &str) -> String {
    const LONGEST: usize = 40;
    name.chars()
        .take(LONGEST)
        .map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' })
        .collect()
}

/// A length rounded to the millimetre, so that it prints shortly.
pub(super) fn rounded(metres: impl Into<f64>) -> f64 {
    (metres.into() * 1e3).round() / 1e3 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Key;

    #[test]
    fn fixed_numbers_agree_with_the_standard_formatter() {
        for index in 0..2000 {
            let value = (Key::new(index).unit() - 0.5) * 10f64.powi((index % 7) as i32);
            let (decimals, mut ours) = ((index % 9) as usize, Vec::new());
            push_fixed(&mut ours, value, decimals);
            let standard = format!("{value:.decimals$}");
            let is_zero = standard.parse() == Ok(0.0);
            assert_eq!(
                str::from_utf8(&ours).unwrap(),
                if is_zero { standard.trim_start_matches('-') } else { &standard }
            );
        }
    }
}
