//! The convex hull of a domain, and the sizes that callipers would read on it.

use crate::length::{Point, Ruler, distance};

pub(super) struct Hull(Vec<Point>);

/// Twice the signed area of a triangle.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0)
}

impl Hull {
    /// Around the corners of whole pixels, which must be given row by row.
    pub fn of(pixels: &[(usize, usize)], ruler: Ruler) -> Self {
        let mut corners = Vec::new();
        for run in pixels.chunk_by(|a, b| a.0 == b.0) {
            let (row, left) = run[0];
            let (_, last) = run[run.len() - 1];
            corners.extend([(row, left), (row, last + 1), (row + 1, left), (row + 1, last + 1)]);
        }
        corners.sort_unstable();
        corners.dedup();
        // The turns are judged in whole numbers, where they are exact.
        let mut hull: Vec<Point> = Vec::new();
        for _ in 0..2 {
            let start = hull.len();
            for corner in corners.iter().map(|&(row, column)| (row as f64, column as f64)) {
                while matches!(hull[start..], [.., a, b] if turn(a, b, corner) <= 0.0) {
                    hull.pop();
                }
                hull.push(corner);
            }
            hull.pop();
            corners.reverse();
        }
        Self(hull.into_iter().map(|corner| ruler.place(corner)).collect())
    }

    pub fn area(&self) -> f64 {
        self.sides().map(|(a, b)| turn(self.0[0], a, b)).sum::<f64>() / 2.0
    }

    pub fn largest_diameter(&self) -> f64 {
        let pairs = self.0.iter().flat_map(|&a| self.0.iter().map(move |&b| distance(a, b)));
        pairs.fold(0.0, f64::max)
    }

    /// The narrowest grip has one jaw flat on a side.
    pub fn smallest_diameter(&self) -> f64 {
        let width =
            |(a, b)| self.0.iter().map(|&c| turn(a, b, c)).fold(0.0, f64::max) / distance(a, b);
        self.sides().map(width).fold(f64::INFINITY, f64::min)
    }

    fn sides(&self) -> impl Iterator<Item = (Point, Point)> {
        self.0.iter().copied().zip(self.0.iter().copied().cycle().skip(1))
    }
}
