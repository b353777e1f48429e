/// Where the largest of some values is; 0 if there are none.
pub(super) fn place_of_largest(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}
