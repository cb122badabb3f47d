//! One pixel of a picture.

/// The colour of one to four 8-bit samples.
pub(super) fn rgba(samples: &[u8]) -> [u8; 4] {
    match *samples {
        [grey] => [grey, grey, grey, u8::MAX],
        [grey, alpha] => [grey, grey, grey, alpha],
        [r, g, b] => [r, g, b, u8::MAX],
        [r, g, b, alpha, ..] => [r, g, b, alpha],
        [] => [0; 4],
    }
}

pub(super) fn is_opaque(alpha: u8) -> bool {
    alpha >= 128
}
