use crate::Error;

/// The x in [`low`, `high`] where a positive increasing function reaches `target`, or the nearer
/// end if it does not. Stops once the value is within the relative `tolerance`.
///
/// This is Anderson and Björck's false position on log–log axes, where tails are nearly straight.
///
/// # Errors
///
/// The function's own, or [`Error::NoConvergence`].
pub fn invert_increasing<E: From<Error>>(
    mut function: impl FnMut(f64) -> Result<f64, E>,
    target: f64,
    (mut low, mut high): (f64, f64),
    tolerance: f64,
) -> Result<f64, E> {
    let mut residual = |x| Ok::<f64, E>((function(x)?.max(0.0) / target).ln());
    let mut below = residual(low)?;
    if below >= -tolerance {
        return Ok(low);
    }
    let mut above = residual(high)?;
    if above <= tolerance {
        return Ok(high);
    }
    let mut moved_low = None;
    for step in 1..500 {
        let ratio = high / low;
        let width = if ratio.is_finite() { ratio.ln() } else { high.ln() - low.ln() };
        let share = below / (below - above);
        let mut x = if share < 0.5 {
            low * (share * width).exp()
        } else {
            high * ((share - 1.0) * width).exp()
        };
        // An occasional bisection bounds the work however the function bends.
        if !(x > low && x < high) || step % 6 == 0 {
            x = if ratio < 2.0 { 0.5 * (low + high) } else { low.sqrt() * high.sqrt() };
        }
        if x <= low || x >= high {
            return Ok(low);
        }
        let value = residual(x)?;
        if value.abs() <= tolerance {
            return Ok(x);
        }
        let is_low = value < 0.0;
        let (end, near, far) = if is_low {
            (&mut low, &mut below, &mut above)
        } else {
            (&mut high, &mut above, &mut below)
        };
        if moved_low == Some(is_low) {
            let shrink = 1.0 - value / *near;
            *far *= if shrink > 0.1 { shrink } else { 0.5 };
        }
        (*end, *near, moved_low) = (x, value, Some(is_low));
    }
    Err(Error::NoConvergence("a root search").into())
}
