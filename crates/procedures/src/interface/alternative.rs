use crate::Sides;

named_choice! {
    /// Which estimates count as extreme.
    Alternative "alternative" {
        /// Those far from 0, either way.
        Two "two",
        /// Those above 0.
        Greater "greater",
        /// Those below 0.
        Less "less",
    }
}

impl Alternative {
    /// One side or two.
    pub fn sides(self) -> Sides {
        if self == Self::Two { Sides::Two } else { Sides::One }
    }

    /// The value, signed so that larger is more extreme.
    pub(crate) fn extremity(self, value: f64) -> f64 {
        match self {
            Self::Two => value.abs(),
            Self::Greater => value,
            Self::Less => -value,
        }
    }

    /// The limits that lie `margin` from an estimate. They exclude 0 exactly if it is rejected.
    pub(crate) fn limits(self, estimate: f64, mut margin: f64, is_rejected: bool) -> (f64, f64) {
        let distance = self.extremity(estimate);
        // Within the error of the cut-off, the decision says on which side of 0 the limit lies.
        if (margin < distance) != is_rejected && (margin - distance).abs() <= 1e-8 * margin.abs() {
            margin = if is_rejected { distance.next_down() } else { distance };
        }
        match self {
            Self::Two => (estimate - margin, estimate + margin),
            Self::Greater => (estimate - margin, f64::INFINITY),
            Self::Less => (f64::NEG_INFINITY, estimate + margin),
        }
    }
}
