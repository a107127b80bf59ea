mod file;
mod point;
mod row;
mod settings;
mod shard;

use manytests_procedures::catalogue::Parameter;
use manytests_procedures::internal::{Decimal, Stage, check_interrupt, fixed_constants_at, fnv};
use manytests_procedures::{Guarantee, Procedure};
use serde_json::{Map, json};

use self::point::{NOT_GRIDS, Point, Spec, number, whole};
pub use self::row::Row;
pub use self::settings::Settings;
pub use self::shard::Shard;
use crate::error::require;
use crate::simulation::require_room;
use crate::{Error, Result, Simulation, limits};

/// A checked grid of scenarios and methods. Every scenario uses the same seed, so neighbouring
/// points share their noise and their differences are sharper than their standard errors suggest.
///
/// ```
/// use manytests_sim::{Metric, Settings, Study};
///
/// let text = r#"
///     methods = ["holm", "bh"]
///     tests = 50
///     false-nulls = 10
///     effect = 3
///     rho = [0, 0.5]
/// "#;
/// let rows = Study::new(Settings::from_toml(text)?)?.run()?;
/// let power = |row: usize| rows[row].tally().estimate(Metric::Power).unwrap().value();
/// assert!(rows.len() == 4 && power(1) > power(0));
/// # Ok::<(), manytests_sim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Study {
    settings: Settings,
    methods: Vec<Spec>,
    scenarios: usize,
    replications: u64,
    seed: u64,
    caveats: Vec<(&'static str, Guarantee)>,
}

impl Study {
    /// Checks every scenario and method, before any simulation.
    ///
    /// # Errors
    ///
    /// If a setting is missing, unused, out of range or past the [`limits`]. The error names its key and line.
    pub fn new(settings: Settings) -> Result<Self> {
        Self::checked(settings.clone()).map_err(|error| settings.locate(error))
    }

    fn checked(settings: Settings) -> Result<Self> {
        let single = |key, default| match settings.find(key).map(|setting| &setting.values[..]) {
            None => Ok(default),
            Some([text]) => whole(key, text),
            Some(_) => Err(Error::setting(key, "must be one number")),
        };
        let (version, replications, seed) =
            (single("version", 1)?, single("replications", 10_000)?, single("seed", 1)?);
        require(version == 1, "version", version, "1 for this release")?;
        require(
            (1..=limits::REPLICATIONS).contains(&replications),
            "replications",
            replications,
            "from 1 to 10^12",
        )?;
        let methods =
            settings.find("methods").ok_or_else(|| Error::setting("methods", "must be given"))?;
        let methods: Vec<Spec> =
            methods.values.iter().map(|text| Spec::parse(text)).collect::<Result<_>>()?;
        let mut scenarios = 1_usize;
        for setting in settings.all.iter().filter(|setting| !NOT_GRIDS.contains(&setting.key)) {
            scenarios = scenarios.saturating_mul(setting.values.len());
            require(
                scenarios.saturating_mul(methods.len()) <= limits::ROWS,
                setting.key,
                setting.values.len(),
                "few enough values to keep the study to 100000 rows",
            )?;
        }
        let mut study =
            Self { settings, methods, scenarios, replications, seed, caveats: Vec::new() };
        study.check_all_used()?;
        (0..scenarios).try_for_each(|index| study.check(index))?;
        Ok(study)
    }

    fn check_all_used(&self) -> Result<()> {
        use Parameter::{Df, Gamma, K, Rho, Sides};
        let estimators = self.settings.find("estimator").map_or(vec![None], |setting| {
            setting.values.iter().map(|name| Some(name.as_str())).collect()
        });
        for parameter in self.settings.all.iter().filter_map(|setting| setting.key.parse().ok()) {
            let is_used = self.methods.iter().any(|spec| {
                estimators.iter().any(|&estimator| spec.inherits(parameter, estimator))
            });
            if !is_used && !matches!(parameter, K | Gamma | Rho | Sides | Df) {
                return Err(Error::setting(parameter.name(), "is not used by any of the methods"));
            }
        }
        Ok(())
    }

    fn check(&mut self, index: usize) -> Result<()> {
        check_interrupt()?;
        let point = Point::at(&self.settings, index);
        let (scenario, alpha, (k, gamma)) = (point.scenario()?, point.alpha()?, measured(&point)?);
        let tests = scenario.tests as u64;
        require((1..=tests).contains(&k), "k", k, "from 1 to the number of tests")?;
        Decimal::new("gamma", gamma)?;
        require_room(scenario.tests, self.methods.len())?;
        for spec in &self.methods {
            let procedure = point.procedure(spec, &scenario)?;
            let ranks: Vec<u64> =
                (1..=if procedure.name() == "yang-k" { tests } else { 1 }).collect();
            fixed_constants_at(&procedure, tests, alpha, &ranks)?;
            let guarantee = procedure.guarantee(tests, alpha);
            if guarantee.warning().is_some()
                && self.caveats.iter().all(|caveat| caveat.0 != procedure.name())
            {
                self.caveats.push((procedure.name(), guarantee));
            }
        }
        Ok(())
    }

    /// The number of scenarios.
    pub fn scenarios(&self) -> usize {
        self.scenarios
    }

    /// The number of replications of each.
    pub fn replications(&self) -> u64 {
        self.replications
    }

    /// The methods whose guarantee is not established.
    pub fn caveats(&self) -> &[(&'static str, Guarantee)] {
        &self.caveats
    }

    /// A row for each scenario and method.
    ///
    /// # Errors
    ///
    /// If a procedure fails, or the run is interrupted.
    pub fn run(&self) -> Result<Vec<Row>> {
        Shard::merge([self.run_shard(1, 1, |_| ())?])
    }

    /// Runs part `index` of `count`, from 1. `progress` hears of each batch of replications done.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), or unless 1 ≤ `index` ≤ `count`.
    pub fn run_shard(
        &self,
        index: u64,
        count: u64,
        progress: impl Fn(u64) + Sync,
    ) -> Result<Shard> {
        require(
            (1..=count).contains(&index),
            "shard",
            format_args!("{index}/{count}"),
            "I/N with I from 1 to N",
        )?;
        let (range, mut rows) = (shard::range(self.replications, index, count), Vec::new());
        let stage = Stage::new((self.scenarios as u64).saturating_mul(range.end - range.start));
        let progress = |replications| {
            stage.advance(replications);
            progress(replications);
        };
        for point in (0..self.scenarios).map(|index| Point::at(&self.settings, index)) {
            let (scenario, alpha, (k, gamma)) =
                (point.scenario()?, point.alpha()?, measured(&point)?);
            let mut simulation = Simulation::new(scenario.clone(), alpha)?.measuring(k, gamma)?;
            let mut headings = Vec::new();
            for spec in &self.methods {
                let procedure = point.procedure(spec, &scenario)?;
                let mut columns = Map::from_iter([
                    ("method".into(), json!(procedure.name())),
                    ("label".into(), json!(spec.label)),
                ]);
                columns.extend(point.describe(&scenario)?);
                columns.insert(
                    "controls".into(),
                    json!(procedure.guarantee(scenario.tests as u64, alpha).rate().name()),
                );
                headings.push(columns);
                simulation = simulation.with_procedure(procedure)?;
            }
            let tallies = simulation.run_reporting(self.seed, range.clone(), &progress)?;
            rows.extend(headings.into_iter().zip(tallies).map(|(columns, tally)| Row {
                columns,
                seed: self.seed,
                tally,
            }));
        }
        Ok(Shard::new(self.fingerprint(), self.replications, (index, count), rows))
    }

    /// A hash (FNV-1a) of what the rows' columns do not show: the methods, effects and matrix.
    fn fingerprint(&self) -> String {
        let values = |key| self.settings.find(key).into_iter().flat_map(|setting| &setting.values);
        let effects = values("effects").filter_map(|text| number("effects", text).ok());
        let numbers =
            effects.chain(self.settings.matrix.iter().flat_map(|matrix| matrix.entries()).copied());
        let bytes = values("methods")
            .flat_map(|text| text.bytes().chain([0]))
            .chain(numbers.flat_map(f64::to_le_bytes));
        format!("{:016x}", fnv(bytes))
    }
}

fn measured(point: &Point<'_>) -> Result<(u64, f64)> {
    Ok((point.whole("k")?.unwrap_or(1) as u64, point.number("gamma")?.unwrap_or(0.1)))
}
