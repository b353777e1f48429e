use std::cmp::Ordering;

/// So many values are sorted in a small part of a second.
const AT_A_TIME: usize = 1 << 19;

/// An unstable sort that asks `checkpoint` now and then whether to go on.
pub(super) fn sort_in_parts<T, E>(
    values: &mut [T],
    order: impl Fn(&T, &T) -> Ordering + Copy,
    checkpoint: impl Fn() -> Result<(), E> + Copy,
) -> Result<(), E> {
    checkpoint()?;
    if values.len() <= AT_A_TIME {
        values.sort_unstable_by(order);
        return Ok(());
    }
    let (lower, _, upper) = values.select_nth_unstable_by(values.len() / 2, order);
    sort_in_parts(lower, order, checkpoint)?;
    sort_in_parts(upper, order, checkpoint)
}
