//! Decides whether failed scenarios point to one slip in `robot.toml`.

use synth_brick::{BrickError, Firmware};
use synth_spec::Advice;

use super::expectation::Claim;
use super::slips::Candidate;
use super::{Bench, Scenario, slips, wiring};

impl Bench<'_> {
    /// The change to `robot.toml` that explains why some of these scenarios fail, if the evidence
    /// singles one out. So the list has one entry or none. Pass all of a robot's scenarios: the change
    /// is one with which each of them passes on the built-in brick.
    pub fn rewirings(&self, scenarios: &[Scenario]) -> Vec<String> {
        self.slip(scenarios).into_iter().take(1).map(|advice| advice.sentence).collect()
    }

    /// The same change, as edits to try. The search keeps the controller as it is, and an edit may not.
    pub fn slip(&self, scenarios: &[Scenario]) -> Vec<Advice> {
        // A search that could not be finished has singled out nothing.
        let cure = self.only_cure(scenarios).ok().flatten().filter(|cure| cure.is_likely);
        let Some(Candidate { change, ways, .. }) = cure else { return Vec::new() };
        ways.into_iter().map(|edit| Advice::new(&change, edit)).collect()
    }

    fn only_cure(&self, scenarios: &[Scenario]) -> Result<Option<Candidate>, BrickError> {
        let (mut failed, mut passed) = (Vec::new(), Vec::new());
        for scenario in scenarios {
            let run = self.play(scenario, &Firmware::BuiltIn)?;
            if run.passed() { &mut passed } else { &mut failed }.push((run.duration(), scenario));
        }
        if !failed.iter().any(|(_, scenario)| self.is_evidence(scenario)) {
            return Ok(None);
        }
        // Those that fail soonest come first, since they rule out a change at the least cost.
        failed.sort_by_key(|(duration, _)| *duration);
        let trials = Vec::from_iter(failed.into_iter().chain(passed).map(|(_, it)| it));

        let mut devices =
            self.first_two_cures(slips::of_devices(self.spec, self.robot), &trials)?;
        // A port that holds another device than `robot.toml` says is wrong whatever the values do.
        if devices.len() > 1 || trials.iter().any(|scenario| self.is_misplugged(scenario)) {
            return Ok(devices.pop().filter(|_| devices.is_empty()));
        }
        // A wrong device may have one twin here: a reversed motor is also cured by swapping the actions
        // for UP and DOWN. The device is then the simpler explanation.
        let values = self.first_two_cures(slips::of_values(self.spec, self.robot), &trials)?;
        Ok(if values.len() > 1 { None } else { devices.into_iter().chain(values).next() })
    }

    /// Whether it says anything about the wiring if a change makes this scenario pass. One that only
    /// forbids something is also passed by a robot that does the wrong thing, or nothing.
    fn is_evidence(&self, scenario: &Scenario) -> bool {
        let demands = |claim: &Claim| matches!(claim, Claim::Eventually(..) | Claim::Finally(_));
        scenario.expectations.iter().any(|expectation| demands(&expectation.claim))
            || self.is_misplugged(scenario)
    }

    fn is_misplugged(&self, scenario: &Scenario) -> bool {
        !wiring::mismatches(self.robot, &scenario.world).is_empty()
    }

    /// The changes with which every trial passes. The search ends at two, which is one too many.
    fn first_two_cures(
        &self,
        candidates: slips::Candidates,
        trials: &[&Scenario],
    ) -> Result<Vec<Candidate>, BrickError> {
        let mut cures = Vec::new();
        'candidates: for candidate in candidates {
            for scenario in trials {
                if !(Bench { robot: &candidate.robot, ..*self })
                    .play(scenario, &Firmware::BuiltIn)?
                    .passed()
                {
                    continue 'candidates;
                }
            }
            cures.push(candidate);
            if cures.len() == 2 {
                break;
            }
        }
        Ok(cures)
    }
}
