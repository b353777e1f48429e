use spectra_core::vector;
use spectra_preprocess::{Axis, AxisUnit, Error, Pipeline, Recipe, Recipes, Spectrum};
use spectra_testkit::mixtures::gaussian;
use spectra_testkit::{Random, assert_close};

#[test]
fn every_recipe_removes_scale_and_offset_on_any_range() {
    for (first, last, from, to) in [(200.0, 600.0, 319.0, 491.0), (1800.0, 800.0, 1500.0, 1000.0)] {
        let (axis, mut random) =
            (Axis::evenly_spaced(first, last, 401, AxisUnit::RamanShift).unwrap(), Random::new(1));
        let band = |at: f64, x| gaussian(x, from + at * (to - from), 0.08 * (to - from));
        let phase = |at| Spectrum::from_fn(&axis, |x| band(at, x));
        let recipes = Recipes::between(from, to).pure(phase(0.4), phase(0.6));
        let sample = Spectrum::from_fn(&axis, |x| {
            band(0.4, x) + 0.5 * band(0.6, x) + 1e-3 * random.normal()
        });
        let mut brighter = sample.clone();
        vector::shift_and_scale(brighter.values_mut(), -2.0, 3.0);

        for &recipe in Recipe::ALL {
            let steps = recipes.steps(recipe).unwrap();
            let found = steps.apply(&brighter).unwrap();
            assert_eq!(
                found.axis().view(),
                sample.view().crop(from, to).unwrap().axis(),
                "{recipe}"
            );
            assert_close(found.values(), steps.apply(&sample).unwrap().values(), 1e-9);
        }
    }
}

#[test]
fn recipes_have_a_text_form() {
    let named: Pipeline = "despike recipe(name=B,from=491,to=319)".parse().unwrap();
    assert_eq!(named.to_string(), "despike line(from=319,to=491,window=9,order=3) area");
    assert!(matches!(
        Recipes::between(319.0, 491.0).steps(Recipe::E),
        Err(Error::NeedsTraining { .. })
    ));
}
