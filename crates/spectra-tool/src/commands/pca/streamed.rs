//! PCA of a cube that stays on disk: one pass for the components, and then passes for the maps.

use spectra_core::{Map, parallel};
use spectra_imaging::{Mosaic, Pixels};
use spectra_multivariate::{CrossProducts, Subspace};

use super::{Components, Pca};
use crate::commands::imaging::Source;
use crate::console;
use crate::failure::Failure;
use crate::output::Folder;
use crate::summary::Summary;

impl Pca {
    pub(super) fn run_streamed(&self, source: &Source) -> Result<Summary, Failure> {
        console::tell("note", "the cube is read in chunks, so the scores are written as maps only");
        let mut sums = CrossProducts::new();
        let unconverged =
            source.each("summing", |chunk, _| Ok(sums.add(Pixels::of(chunk).spectra())?))?;
        let (pixels, bad) = (source.grid().pixels(), source.grid().pixels() - sums.samples());
        source.warn(unconverged, "did not converge");
        source.warn(bad, "are bad and have no result");
        let model = self.settings().fit_cross_products(&sums)?;
        let found = Components::of(&model, source.plan().output_axis())?;
        let folder = Folder::create(&self.output)?;

        // The last pass makes T² and Q together, which the limits need.
        let names: Vec<&str> = found.names.iter().map(String::as_str).chain(["t2", "q"]).collect();
        let at_once = self.memory.maps_at_once(source.grid()).max(2);
        let (mut previews, mut kept) = (Vec::new(), Vec::new());
        for run in parallel::blocks(names.len(), at_once).collect::<Vec<_>>().into_iter().rev() {
            let wanted = names.len() - run.end..names.len() - run.start;
            drop(kept);
            kept = maps(source, model.subspace(), wanted.clone())?;
            for (&name, map) in names[wanted].iter().zip(&kept) {
                folder.map(name, map)?;
                previews.push((name, preview(map)));
            }
        }
        let (t2, q) = (&kept[kept.len() - 2], &kept[kept.len() - 1]);
        let limits = model
            .subspace()
            .limits_from_q(&q.numbers().collect::<Vec<_>>(), self.outlier_confidence)?;
        let outliers =
            t2.numbers().zip(q.numbers()).filter(|&(t2, q)| t2 > limits.t2 || q > limits.q);

        let summary = found.summary(
            (pixels, bad),
            source.plan().steps().to_string(),
            limits,
            outliers.count(),
        );
        self.report.write(&self.title(), &summary, |page| {
            found.show(page)?;
            Ok(previews.iter().try_for_each(|(name, map)| {
                page.map(&format!("Map of {name}"), "Thinned out.", map)
            })?)
        })?;
        found.write(&folder)?;
        Ok(summary)
    }
}

/// Some of the maps of the scores, T² and Q, counted in that order.
fn maps(
    source: &Source,
    subspace: &Subspace,
    wanted: std::ops::Range<usize>,
) -> Result<Vec<Map>, Failure> {
    let mut mosaics = vec![Mosaic::new(source.grid()); wanted.len()];
    source.each("mapping", |chunk, _| {
        let pixels = Pixels::of(chunk);
        let all = if wanted.end > subspace.components() {
            let found = subspace.project(pixels.spectra())?;
            let t2 = pixels.map(found.distances.iter().map(|distances| distances.t2))?;
            let q = pixels.map(found.distances.iter().map(|distances| distances.q))?;
            [pixels.maps(&found.scores)?, vec![t2, q]].concat()
        } else {
            pixels.maps(&subspace.scores(pixels.spectra())?)?
        };
        Ok(mosaics
            .iter_mut()
            .zip(&all[wanted.clone()])
            .try_for_each(|(mosaic, map)| mosaic.push(map))?)
    })?;
    Ok(mosaics.into_iter().map(Mosaic::finish).collect::<Result<_, _>>()?)
}

/// Every so many pixels, for the report.
fn preview(map: &Map) -> Map {
    let (rows, columns) = (map.grid().rows(), map.grid().columns());
    let step = rows.max(columns).div_ceil(400);
    let grid = spectra_core::Grid::new(rows.div_ceil(step), columns.div_ceil(step));
    Map::from_fn(grid, |row, column| map.matrix()[(row * step, column * step)])
}
