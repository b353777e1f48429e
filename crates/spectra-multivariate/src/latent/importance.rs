//! Which channels a model relies on.

use spectra_core::{Error as CoreError, vector};

use crate::linalg::{mat, orthonormalise, product};
use crate::{Error, LatentModel, Matrix, MatrixView};

impl LatentModel {
    /// The variable importance in projection of each channel, for one target:
    /// VIPⱼ = √(p·Σₐ sₐ·wₐⱼ² / Σₐ sₐ), with p channels, the unit weights wₐ, and the share sₐ of the
    /// target's variance that component a explains. It has no unit, and its squares average 1.
    ///
    /// Source: Chong and Jun, Chemom. Intell. Lab. Syst. 78 (2005) 103. It is meant for PLS.
    ///
    /// ```
    /// use spectra_multivariate::{Matrix, MatrixView, Pls};
    ///
    /// let x = Matrix::from_rows([[1.0, 5.0], [2.0, 4.0], [3.0, 5.0]])?;
    /// let model = Pls::new(1).fit(&x, MatrixView::from_column(&[1.0, 2.0, 3.0]))?;
    /// assert_eq!(model.vip(0)?, [2.0_f64.sqrt(), 0.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] if there is no such target; [`Error::NoVariation`] if the model explains none of it.
    pub fn vip(&self, target: usize) -> Result<Vec<f64>, Error> {
        CoreError::check_index("target", target, self.offsets().len())?;
        let shares = self.target_shares();
        let channels = self.subspace().channels();
        let explained = vector::sum(shares.row(target));
        if explained <= 0.0 {
            return Err(Error::NoVariation("the model explains nothing of this target"));
        }
        // Each stored weight is w plus a mixture of the earlier w, which are orthonormal.
        let mut earlier = Vec::new();
        let mut squares = vec![0.0; channels];
        for (stored, share) in self.subspace().weights().iter_rows().zip(shares.row(target)) {
            let mut weight = stored.to_vec();
            orthonormalise(&mut weight, &earlier);
            squares.iter_mut().zip(&weight).for_each(|(total, w)| *total += share * w * w);
            earlier.extend(weight);
        }
        Ok(squares.iter().map(|total| (channels as f64 * total / explained).sqrt()).collect())
    }

    /// The selectivity ratio of each channel, for one target: the variance that the predicted value
    /// explains in that channel of `spectra`, over the variance that it leaves. It has no unit, and
    /// is held to 10¹⁵ where nothing is left. Give the training spectra.
    ///
    /// Source: Rajalahti et al., Chemom. Intell. Lab. Syst. 95 (2009) 35.
    ///
    /// ```
    /// use spectra_multivariate::{Matrix, MatrixView, Pls};
    ///
    /// // The second channel is the amount plus an interferent that varies as much.
    /// let x = Matrix::from_rows([[1.0, 2.0], [1.0, 0.0], [-1.0, 0.0], [-1.0, -2.0]])?;
    /// let model = Pls::new(2).fit(&x, MatrixView::from_column(&[1.0, 1.0, -1.0, -1.0]))?;
    /// assert!((model.selectivity_ratio(&x, 0)?[1] - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict`](Self::predict) and [`vip`](Self::vip).
    pub fn selectivity_ratio<'a>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        target: usize,
    ) -> Result<Vec<f64>, Error> {
        CoreError::check_index("target", target, self.offsets().len())?;
        let spectra = spectra.into();
        let scores: Vec<f64> = self
            .predict(spectra)?
            .view()
            .column(target)
            .map(|value| value - self.offsets()[target])
            .collect();
        let squares = vector::dot(&scores, &scores);
        if squares <= 0.0 {
            return Err(Error::NoVariation("the predictions for these spectra do not vary"));
        }
        let mut z = Matrix::try_zeros("a copy of the spectra", spectra.rows(), spectra.columns())?;
        let z = self.subspace().standardiser.apply(spectra, z.as_mut_slice())?;
        let ratio = |(channel, covariance): (usize, &f64)| {
            let loading = covariance / squares;
            let left: f64 =
                z.column(channel).zip(&scores).map(|(z, t)| (z - t * loading).powi(2)).sum();
            if loading == 0.0 { 0.0 } else { (loading * covariance / left).min(1e15) }
        };
        Ok(product(mat(MatrixView::from_row(&scores)), mat(z))
            .as_slice()
            .iter()
            .enumerate()
            .map(ratio)
            .collect())
    }
}
