use spectra_core::{Axis, AxisUnit, Direction, Error};

fn axis(values: &[f64]) -> Axis {
    Axis::new(values, AxisUnit::Nanometre).unwrap()
}

#[test]
fn refuses_empty_and_non_finite_positions() {
    assert_eq!(Axis::channels(0), Err(Error::EmptyAxis));
    assert!(matches!(
        Axis::new([1.0, f64::NAN], AxisUnit::Unknown),
        Err(Error::NotFinite { index: 1, .. })
    ));
}

#[test]
fn ranges_take_either_order_on_either_direction() {
    let rising = axis(&[1.0, 2.0, 4.0, 8.0]);
    let falling = axis(&[8.0, 4.0, 2.0, 1.0]);
    for (from, to) in [(2.0, 9.0), (9.0, 2.0)] {
        assert_eq!(rising.view().range(from, to), Ok(1..4));
        assert_eq!(falling.view().range(from, to), Ok(0..3));
    }
    assert_eq!(falling.view().direction(), Ok(Direction::Descending));
    assert_eq!(axis(&[0.2, 0.1 + 0.2, 0.4]).view().range(0.2, 0.3), Ok(0..2));
    for (from, to) in [(5.0, 7.0), (f64::NAN, 2.0)] {
        assert!(matches!(rising.view().range(from, to), Err(Error::OutsideAxis { .. })));
    }
}

#[test]
fn an_unordered_axis_is_held_but_not_searched() {
    let found = axis(&[1.0, 2.0, 2.0, 3.0]).view().range(1.0, 3.0);
    assert!(matches!(found, Err(Error::UnorderedAxis { index: 2, value: 2.0, previous: 2.0, .. })));
}

#[test]
fn nearest_stays_on_the_axis() {
    let falling = axis(&[30.0, 20.0, 10.0]);
    assert_eq!(falling.view().nearest(16.0), Ok(1));
    assert_eq!(falling.view().nearest(34.0), Ok(0));
    assert!(falling.view().nearest(36.0).is_err());
    assert!(falling.view().nearest(f64::NAN).is_err());
}

#[test]
fn a_slightly_uneven_axis_is_not_even() {
    assert_eq!(axis(&[6.0, 4.0, 2.0]).view().even_spacing(), Some(-2.0));
    assert_eq!(axis(&[6.0, 4.0001, 2.0]).view().even_spacing(), None);
}

#[test]
fn a_mismatch_names_both_axes() {
    let ours = axis(&[600.1, 602.1, 604.1]);
    let through_f32: Vec<f64> = ours.values().iter().map(|&x| f64::from(x as f32)).collect();
    assert_eq!(
        ours.view().check_same(axis(&through_f32).with_unit(AxisUnit::Unknown).view()),
        Ok(())
    );
    assert!(ours.view().check_same(ours.clone().with_unit(AxisUnit::Wavenumber).view()).is_err());
    assert_eq!(
        ours.view().check_same(axis(&[600.1, 602.2, 604.1]).view()).unwrap_err().to_string(),
        "the axes differ: expected 3 points from 600.1 to 604.1 nm, found 3 points from 600.1 to 604.1 nm \
         (point 1 is 602.2, not 602.1)"
    );
}
