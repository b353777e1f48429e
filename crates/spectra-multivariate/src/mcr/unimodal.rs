use spectra_core::Error as CoreError;

use crate::Error;

/// The profile nearest to `values`, by least squares, that rises to one maximum and then falls.
/// The maximum may be at either end, and a profile that already has this shape is unchanged.
///
/// It takes time in proportion to the length. Source: Stout, Comput. Stat. Data Anal. 53 (2008) 289.
///
/// ```
/// let found = spectra_multivariate::unimodal(&[0.0, 2.0, 1.0, 5.0, 1.0])?;
/// assert_eq!(found, [0.0, 1.5, 1.5, 5.0, 1.0]);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] for a value that is not finite.
pub fn unimodal(values: &[f64]) -> Result<Vec<f64>, Error> {
    CoreError::check_finite("the profile", values)?;
    Ok(fit_unimodal(&values.iter().map(|&value| (value, 1.0)).collect::<Vec<_>>()))
}

/// The same for (value, weight) pairs.
pub(super) fn fit_unimodal(points: &[(f64, f64)]) -> Vec<f64> {
    let (_, from_left) = rising(points.iter());
    let (_, from_right) = rising(points.iter().rev());
    let error = |split: usize| from_left[split] + from_right[points.len() - split];
    let split = (0..=points.len()).min_by(|&a, &b| error(a).total_cmp(&error(b))).unwrap_or(0);
    let (mut profile, _) = rising(points[..split].iter());
    profile.extend(rising(points[split..].iter().rev()).0.iter().rev());
    profile
}

/// The nearest rising profile, by pooling adjacent violators, and the squared error of the nearest
/// one to the first 0, 1, 2, … points.
fn rising<'a>(points: impl Iterator<Item = &'a (f64, f64)>) -> (Vec<f64>, Vec<f64>) {
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    let mut error = 0.0;
    let mut errors = vec![0.0];
    for &(mut mean, mut weight) in points {
        let mut len = 1;
        while let Some((before, its_weight, its_len)) = pools.pop_if(|pool| pool.0 > mean) {
            let share = its_weight / (its_weight + weight);
            error += share * weight * (before - mean).powi(2);
            mean += share * (before - mean);
            weight += its_weight;
            len += its_len;
        }
        pools.push((mean, weight, len));
        errors.push(error);
    }
    (pools.iter().flat_map(|&(mean, _, len)| std::iter::repeat_n(mean, len)).collect(), errors)
}
