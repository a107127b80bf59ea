use super::sarkar::step;
use crate::catalogue::Parameters;
use crate::correlated::Equicorrelated;
use crate::engine::Engine;
use crate::error::require_count;
use crate::procedure::Define;
use crate::{Dependence, Direction, ErrorRate, Guarantee, Result};

procedure! {
    fwer::SarkarStepdown { k: u64, model: Option<Equicorrelated> }
    name: "sarkar-stepdown",
    parameters: [K, Rho, Sides, Df],
    summary: "A step-down built on the joint law of any k null p-values.",
    controls: "k-FWER",
    formula: "Step-down on (α/binom(m, k))^(1/k). With rho, on the t at which k null p-values are \
        all at most t with probability α/binom(m, k).",
    needs: "Mutually independent null p-values, or statistics with the common correlation rho ≥ \
        0.",
    source: "Sarkar (2007); Guo & Romano (2007), equation (15).",
    example: "SarkarStepdown::new(2)?",
}

impl SarkarStepdown {
    /// For independent p-values, counting `k` or more false rejections as an error.
    ///
    /// # Errors
    ///
    /// Unless `k` is from 1 to 10^15.
    pub fn new(k: u64) -> Result<Self> {
        Ok(Self { k: require_count("k", k)?, model: None })
    }

    /// For statistics with a common correlation.
    #[must_use]
    pub fn with_model(self, model: Equicorrelated) -> Self {
        Self { model: Some(model), ..self }
    }

    fn from_parameters(given: &Parameters) -> Result<Self> {
        Ok(Self {
            model: Equicorrelated::if_given(given, Self::ENTRY.name)?,
            ..Self::new(given.k()?)?
        })
    }
}

impl Define for SarkarStepdown {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        let dependence = self.model.map_or(Dependence::Independent, |_| Dependence::Model);
        Guarantee::proved(ErrorRate::fwer(self.k), alpha, dependence)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        step(engine, Direction::Down, self.k, self.model)
    }
}
