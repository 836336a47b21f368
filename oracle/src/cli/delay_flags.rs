//! Resistance, capacitance and a limit on delay, given on the command line.

use hanan_model::{Amount, AnyCase, Case, Decimal, DelayError, Parasitics};

use crate::cli::values::not_negative;

/// Each replaces that value of a case's `rc`.
#[derive(Clone, clap::Args)]
pub struct RcFlags {
    /// For Elmore delays, the resistance of a unit of wire
    #[arg(long, value_name = "R", help_heading = "Delay", value_parser = not_negative)]
    pub resistance: Option<Decimal>,
    /// The capacitance of a unit of wire
    #[arg(long, value_name = "C", help_heading = "Delay", value_parser = not_negative)]
    pub capacitance: Option<Decimal>,
    /// The resistance that drives the source [default: the case's, or 0]
    #[arg(long, value_name = "R", help_heading = "Delay", value_parser = not_negative)]
    driver: Option<Decimal>,
    /// The capacitance of each sink [default: the case's, or 0]
    #[arg(long, value_name = "C", help_heading = "Delay", value_parser = not_negative)]
    load: Option<Decimal>,
}

#[derive(Clone, clap::Args)]
pub struct DelayFlags {
    #[command(flatten)]
    pub rc: RcFlags,
    /// Limit each pin's Elmore delay to this
    #[arg(long, value_name = "D", help_heading = "Delay", value_parser = limit, conflicts_with = "routed")]
    pub max_delay: Option<Amount>,
}

fn limit(text: &str) -> Result<Amount, String> {
    let limit = text.parse::<Amount>().map_err(|cause| cause.to_string())?;
    if limit < Amount::default() { Err("it must not be negative".into()) } else { Ok(limit) }
}

impl RcFlags {
    pub fn are_set(&self) -> bool {
        self.resistance.or(self.capacitance).or(self.driver).or(self.load).is_some()
    }

    /// The values for a net of so many pins that has its `own`, or none.
    pub fn over(&self, own: Option<&Parasitics>, pins: usize) -> Result<Parasitics, DelayError> {
        let wire = |flag: Option<Decimal>, own| flag.or(own).ok_or(DelayError::NoParasitics);
        let loads = own.filter(|_| self.load.is_none()).map(|rc| rc.loads.clone());
        Ok(Parasitics {
            resistance: wire(self.resistance, own.map(|rc| rc.resistance))?,
            capacitance: wire(self.capacitance, own.map(|rc| rc.capacitance))?,
            driver: self.driver.or(own.map(|rc| rc.driver)).unwrap_or_default(),
            loads: loads.unwrap_or_else(|| vec![self.load.unwrap_or_default(); pins]),
        })
    }
}

impl DelayFlags {
    pub fn are_set(&self) -> bool {
        self.rc.are_set() || self.max_delay.is_some()
    }

    /// Changes a case as it is read. An error is a cause, and makes the case unreadable.
    pub fn apply(&self, case: AnyCase) -> Result<AnyCase, String> {
        if !self.are_set() {
            return Ok(case);
        }
        let name = case.name().to_owned();
        let timed = match case {
            AnyCase::Net(case) => self.in_plane(case).map(AnyCase::Net),
            AnyCase::Layered(case) if self.max_delay.is_none() => {
                let rc = self.rc.over(case.net.rc(), case.net.pins().len());
                rc.and_then(|rc| case.net.with_rc(rc)).map(|net| AnyCase::Layered(Case { net, ..case }))
            }
            other => {
                return Err(other.refusal_by(if self.max_delay.is_some() {
                    "--max-delay"
                } else {
                    "a delay"
                }));
            }
        };
        timed.map_err(|cause| format!("case `{name}`: {cause}"))
    }

    /// The tighter of two limits holds.
    fn in_plane(&self, mut case: Case) -> Result<Case, DelayError> {
        if let Some(routing) = &mut case.routing {
            let RcFlags { resistance, capacitance, driver, load } = self.rc;
            (routing.driver, routing.load) = (driver.unwrap_or_default(), load.unwrap_or_default());
            // Its wires have the library's values.
            if resistance.or(capacitance).is_none() && routing.layout.films().iter().any(Option::is_some) {
                return Ok(case);
            }
        }
        let mut net = case.net.clone().with_rc(self.rc.over(case.net.rc(), case.net.pins().len())?)?;
        if let Some(limit) = self.max_delay.iter().chain(case.net.max_delay()).min() {
            net = net.with_max_delay(limit.clone())?;
        }
        if net.max_delay().is_some() && net != case.net {
            // The known answers were those of another problem.
            let (expect, had_limit) = (&mut case.expect, case.net.max_delay().is_some());
            (expect.length, expect.plane_length, expect.upper, expect.trees) = (None, None, None, None);
            expect.lower = expect.lower.filter(|_| !had_limit);
            expect.infeasible = expect.infeasible.filter(|&is_infeasible| is_infeasible && !had_limit);
        }
        Ok(Case { net, ..case })
    }
}
