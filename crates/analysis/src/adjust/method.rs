//! The procedure that the options pick, and what it is given beside the p-values.

use manytests_procedures::catalogue::{self, Extra, Parameter};
use manytests_procedures::fdr::Pi0;
use manytests_procedures::internal::Workspace;
use manytests_procedures::weights::{self, Covariate};
use manytests_procedures::{AnyProcedure, Error as Library, Outcome, PValues, Procedure};

use crate::choice::{self, TOTAL};
use crate::wording::{option, switch};
use crate::{Error, Kind, Offer, Options, Result, Tests, Values};

const WEIGHTS: &str = "weights";
const COVARIATE: &str = "covariate";
const SEED: &str = "seed";
pub(super) const LOCAL_FDR: &str = "local-fdr";

pub(super) const EXTRAS: &[Offer] = &[
    Offer::new(
        WEIGHTS,
        Kind::Numbers,
        "COLUMN",
        "A weight for each test, fixed without seeing the p-values",
    ),
    Offer::new(
        COVARIATE,
        Kind::NumbersOrLabels,
        "COLUMN",
        "Learn weights from this number or label, which must be independent of a null p-value",
    ),
    Offer::new(SEED, Kind::Number, "SEED", "The seed that deals --covariate's folds [default: 1]"),
    Offer::new(LOCAL_FDR, Kind::Switch, "", "Add an estimate of each test's local FDR"),
];

#[derive(Debug)]
pub(crate) struct Method {
    pub procedure: AnyProcedure,
    pub alpha: f64,
    pub extra: Option<Extra>,
    /// Set if there is a covariate.
    pub seed: Option<u64>,
    /// Set if the procedure or the local FDR needs π₀.
    pub pi0: Option<Pi0>,
}

/// Weights learnt for one family.
pub(super) struct Learnt {
    pub weights: Vec<f64>,
    pub has_too_few_tests: bool,
}

/// Leaves the row of a faulty value for the front end to name.
pub(crate) fn located(error: Library) -> Error {
    let Library::Value { what, index, value, range, .. } = error else { return error.into() };
    let message = match value.abs() {
        size if size.is_nan() => format!("the {what} is missing, but must be {range}"),
        1e-5..1e15 => format!("the {what} is {value}, but must be {range}"),
        _ => format!("the {what} is {value:?}, but must be {range}"),
    };
    Error::data(message).at_row(index)
}

impl Method {
    /// For p-values, with whatever the options add to them.
    pub fn new(options: &Options) -> Result<Self> {
        let clashes = [
            (WEIGHTS, COVARIATE, "the weights are either given or learnt"),
            (WEIGHTS, TOTAL.name, "the weights of the tests left out are needed too"),
            (COVARIATE, TOTAL.name, "weights are learnt from all the p-values"),
            (LOCAL_FDR, TOTAL.name, "the local FDR is estimated from all the p-values"),
        ];
        if let Some((a, b, why)) = clashes.iter().find(|it| options.has(it.0) && options.has(it.1))
        {
            let (a, b) = (option(a), option(b));
            return Err(Error::usage(format!("{a} cannot be used with {b}: {why}")));
        }
        if options.has(SEED) && !options.has(COVARIATE) {
            let (seed, covariate) = (option(SEED), option(COVARIATE));
            return Err(Error::usage(format!("{seed} has no effect without {covariate}")));
        }
        let extras = [(WEIGHTS, Extra::Weights), (COVARIATE, Extra::Covariate)];
        Self::with(options, extras.into_iter().find(|it| options.has(it.0)).map(|it| it.1))
    }

    pub fn with(options: &Options, extra: Option<Extra>) -> Result<Self> {
        let [name, control, assume] = ["method", "control", "assume"].map(|it| options.text(it));
        let mut given = std::borrow::Cow::Borrowed(options.parameters());
        let takes_pi0 =
            |name| catalogue::find(name).is_ok_and(|it| it.parameters.contains(&Parameter::Pi0));
        if given.get(Parameter::Pi0).is_some() && !name.is_some_and(takes_pi0) {
            if !options.has(LOCAL_FDR) {
                let (pi0, local) = (option("pi0"), switch(LOCAL_FDR));
                return Err(Error::usage(format!("only qvalue and {local} use {pi0}")));
            }
            given = std::borrow::Cow::Owned(given.into_owned().without(Parameter::Pi0));
        }
        let procedure = match extra {
            Some(extra) => catalogue::select_for(extra, name, control, assume, &given),
            None => catalogue::select(name, control, assume, &given),
        };
        let (procedure, alpha) = (procedure.map_err(Error::in_options)?, options.alpha()?);
        choice::permit(options, procedure.name(), procedure.guarantee(1, alpha))?;
        let needs_pi0 = options.has(LOCAL_FDR) || procedure.name() == "qvalue";
        let pi0 = needs_pi0.then(|| Pi0::from_parameters(options.parameters())).transpose()?;
        let seed = (extra == Some(Extra::Covariate)).then(|| options.seed()).transpose()?;
        Ok(Self { procedure, alpha, extra, seed, pi0 })
    }

    #[inline]
    pub(super) fn test(
        &self,
        family: &Tests<'_>,
        p_values: &PValues<'_>,
        wants_adjusted: bool,
        workspace: &mut Workspace,
    ) -> Result<(Outcome, Option<Learnt>)> {
        let Self { procedure, alpha, .. } = self;
        let side = |name| {
            let found = family.sides.iter().find(|side| side.0 == name).map(|side| side.1);
            found.ok_or_else(|| Error::usage(format!("{} has no values", option(name))))
        };
        if let Some(seed) = self.seed {
            let covariate = match side(COVARIATE)? {
                Values::Numbers(numbers) => Covariate::numeric(numbers),
                Values::Labels(labels) => Covariate::labels(labels.codes),
            };
            let learnt =
                covariate.with_seed(seed).test(procedure, p_values, *alpha).map_err(located)?;
            let has_too_few_tests = learnt.has_too_few_tests();
            let (outcome, weights) = learnt.into_parts();
            return Ok((outcome, Some(Learnt { weights, has_too_few_tests })));
        }
        let outcome = match self.extra {
            None => workspace.test(procedure, p_values, *alpha, wants_adjusted),
            Some(_) => {
                let Values::Numbers(given) = side(WEIGHTS)? else {
                    return Err(Error::data(format!("{} must be numbers", option(WEIGHTS))));
                };
                weights::test(procedure, p_values, given, *alpha)
            }
        };
        Ok((outcome.map_err(located)?, None))
    }
}
