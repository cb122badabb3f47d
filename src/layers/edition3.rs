//! The third edition's row, which is open to change until it is released. It has the second's methods wherever it names none.

use super::edition2;
use super::methods::Methods;

pub(super) const METHODS: Methods = Methods { ..edition2::METHODS };
