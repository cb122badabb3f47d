//! Finding the name that someone meant.

/// The candidate nearest to a mistyped `word`, whatever the letter case.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let word: String = word.to_lowercase().chars().take(LONGEST_COMPARED).collect();
    let score = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        // Part of a name counts for something, but never for as much as a near miss.
        let begins = word.len() >= 3 && (candidate.contains(&word) || word.starts_with(&candidate));
        strsim::normalized_damerau_levenshtein(&word, &candidate).max(if begins {
            0.6
        } else {
            0.0
        })
    };
    candidates.into_iter().min_by(|a, b| score(b).total_cmp(&score(a)))
}

/// A sentence, with a leading space, that offers the nearest candidate; empty if there are none.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    nearest(word, candidates).map_or_else(String::new, |name| format!(" Did you mean `{name}`?"))
}
