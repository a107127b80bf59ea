/// The polynomial through `N` points, in Newton's form.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Polynomial<const N: usize> {
    nodes: [f64; N],
    coefficients: [f64; N],
}

impl<const N: usize> Polynomial<N> {
    /// Chebyshev points from 0 to 1, both included.
    pub fn spacing() -> [f64; N] {
        std::array::from_fn(|j| {
            0.5 - 0.5 * (std::f64::consts::PI * j as f64 / (N - 1) as f64).cos()
        })
    }

    pub fn through(nodes: [f64; N], mut coefficients: [f64; N]) -> Self {
        for order in 1..N {
            for j in (order..N).rev() {
                coefficients[j] =
                    (coefficients[j] - coefficients[j - 1]) / (nodes[j] - nodes[j - order]);
            }
        }
        Self { nodes, coefficients }
    }

    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        (0..N - 1).rev().fold(self.coefficients[N - 1], |sum, j| {
            sum * (x - self.nodes[j]) + self.coefficients[j]
        })
    }
}
