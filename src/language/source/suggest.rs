//! "Did you mean …?"

/// The candidate that `typed` is most likely a slip for, if any is close.
pub(crate) fn closest_name<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_NAME: usize = 100;
    if typed.len() > LONGEST_NAME {
        return None;
    }
    let lower_case = typed.to_lowercase();
    // One slip in three letters; a single letter is close only to its other case.
    let tolerated = (typed.chars().count() + 1) / 3;
    candidates
        .into_iter()
        .filter(|name| *name != typed && name.len().abs_diff(typed.len()) <= 4 * tolerated)
        .map(|name| (strsim::osa_distance(&lower_case, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerated)
        .min()
        .map(|(_, name)| name)
}
