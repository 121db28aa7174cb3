//! Points and vectors in work coordinates.

pub type Point = [f64; 3];

pub fn difference(to: Point, from: Point) -> Point {
    std::array::from_fn(|axis| to[axis] - from[axis])
}

pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn length(vector: Point) -> f64 {
    dot(vector, vector).sqrt()
}

/// The point reached from `from` by `factor` times `vector`.
pub fn along(from: Point, vector: Point, factor: f64) -> Point {
    std::array::from_fn(|axis| from[axis] + vector[axis] * factor)
}
