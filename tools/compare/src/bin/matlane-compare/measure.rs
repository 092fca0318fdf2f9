//! Timing contenders in turn, round after round, so that noise hits all of them alike.

use std::time::Duration;

use matlane::Kernel;
use matlane_compare::{Data, Peer, Scenario};

use crate::Result;
use crate::host::{self, Builds};

/// How long one contender runs in one round, unless a single call takes longer.
const TURN: Duration = Duration::from_micros(500);

/// How long it runs before that, so that it does not pay for the contender before it. That one has
/// filled the caches, and with wide registers has lowered the clock of some CPUs for most of this time.
const WARM_UP: Duration = Duration::from_millis(1);

/// Nanoseconds per element, in each round.
pub struct Times(Vec<f64>);

impl Times {
    pub fn median(&self) -> f64 {
        self.quartile(2)
    }

    /// Half the interquartile range, as a share of the median.
    pub fn spread(&self) -> f64 {
        (self.quartile(3) - self.quartile(1)) / 2.0 / self.median()
    }

    /// How many times faster than `other` this was, in each round.
    pub fn speedup_over(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(own, other)| other / own).collect())
    }

    fn quartile(&self, quarters: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        sorted[(sorted.len() - 1) * quarters / 4]
    }
}

/// One scenario at one size.
pub struct Row {
    pub name: String,
    pub size: usize,
    pub len: usize,
    pub kernels: Vec<Timed>,
    pub copy: Times,
    default_peers: Vec<(&'static str, Times)>,
    native_peers: Vec<(&'static str, Times)>,
}

pub struct Timed {
    pub kernel: Kernel,
    pub times: Times,
    /// Those of the same kernel as it was released.
    pub released: Option<Times>,
}

/// The fastest peer of each kind. All but the native ones are in a default build.
impl Row {
    pub fn glam(&self) -> &Times {
        fastest(&self.default_peers, |name| name.starts_with("glam")).expect("glam is always there")
    }

    /// Of all that do not pick their instructions at run time.
    pub fn best_library(&self) -> &Times {
        fastest(&self.default_peers, |name| !name.starts_with("multiversion"))
            .unwrap_or(self.glam())
    }

    pub fn multiversion(&self) -> Option<&Times> {
        fastest(&self.default_peers, |name| name.starts_with("multiversion"))
    }

    pub fn native(&self) -> Option<&Times> {
        fastest(&self.native_peers, |_| true)
    }
}

fn fastest<'a>(peers: &'a [(&str, Times)], counts: impl Fn(&str) -> bool) -> Option<&'a Times> {
    let times = peers.iter().filter(|(name, _)| counts(name)).map(|(_, times)| times);
    times.min_by(|a, b| a.median().total_cmp(&b.median()))
}

type Contender<'a> = Box<dyn FnMut(&mut Data, u64) + 'a>;

pub fn row(scenario: &Scenario, size: usize, kernels: &[Kernel], builds: &Builds) -> Result<Row> {
    row_on((scenario.data)(size), scenario, size, kernels, builds)
}

/// The same on other `data` than the scenario's own.
pub fn row_on(
    mut data: Data,
    scenario: &Scenario,
    size: usize,
    kernels: &[Kernel],
    builds: &Builds,
) -> Result<Row> {
    let native = builds.native(&scenario.name)?;
    let released = kernels.iter().map(|&kernel| builds.released(&scenario.name, kernel));
    let released = released.collect::<Result<Vec<_>>>()?;
    let has_release = Vec::from_iter(released.iter().map(Option::is_some));
    let peers = || scenario.peers.iter().chain(&native);
    check_peers(scenario, peers())?;

    let mut copy = data.copier();
    let mut contenders: Vec<Contender<'_>> = Vec::new();
    for (&kernel, released) in kernels.iter().zip(released) {
        contenders.push(Box::new(move |data, repeats| {
            (scenario.matlane)(kernel, &mut data.job(repeats)).expect("it ran in the check")
        }));
        if let Some(mut run) = released {
            contenders.push(Box::new(move |data, repeats| run(&mut data.job(repeats))));
        }
    }
    for &(_, run) in peers() {
        contenders.push(Box::new(move |data, repeats| run(&mut data.job(repeats))));
    }

    let rounds = match size {
        0..1_000_000 => 41,
        1_000_000..10_000_000 => 13,
        _ => 5,
    };
    let mut times = race(&mut contenders, &mut data, rounds).into_iter();
    // It has buffers of its own, which would leave the contender after it with a cold cache for many calls.
    let copy = race(&mut [Box::new(|_, repeats| copy(repeats))], &mut data, rounds).remove(0);
    let mut next = || times.next().expect("every contender is timed");
    let kernels = kernels.iter().zip(has_release).map(|(&kernel, has_release)| Timed {
        kernel,
        times: next(),
        released: has_release.then(&mut next),
    });
    Ok(Row {
        name: scenario.name.clone(),
        size,
        len: data.len,
        kernels: kernels.collect(),
        default_peers: scenario.peers.iter().map(|peer| (peer.0, next())).collect(),
        native_peers: native.iter().map(|peer| (peer.0, next())).collect(),
        copy,
    })
}

fn race(contenders: &mut [Contender<'_>], data: &mut Data, rounds: usize) -> Vec<Times> {
    let len = data.len as f64;
    let mut time =
        |contender: &mut Contender<'_>, repeats: u64| host::time(|| contender(data, repeats));
    let calibrate = |contender| -> [u64; 2] {
        let contender: &mut Contender<'_> = contender;
        let mut repeats = 1;
        loop {
            let taken = time(contender, repeats).min(time(contender, repeats));
            if taken >= TURN {
                let to_fill =
                    |span: Duration| (repeats as f64 * span.div_duration_f64(taken)).ceil();
                return [WARM_UP, TURN].map(|span| to_fill(span) as u64);
            }
            repeats *= 2;
        }
    };
    let repeats: Vec<[u64; 2]> = contenders.iter_mut().map(calibrate).collect();

    let mut times: Vec<Times> = repeats.iter().map(|_| Times(Vec::new())).collect();
    for _ in 0..rounds {
        for ((contender, &[warm_up, repeats]), times) in
            contenders.iter_mut().zip(&repeats).zip(&mut times)
        {
            time(contender, warm_up);
            times.0.push(time(contender, repeats).as_secs_f64() * 1e9 / repeats as f64 / len);
        }
    }
    times
}

/// Checks that every peer computes what matlane does, up to rounding.
fn check_peers<'a>(scenario: &Scenario, peers: impl Iterator<Item = &'a Peer>) -> Result<()> {
    let mut data = (scenario.data)(1003);
    (scenario.matlane)(Kernel::detect(), &mut data.job(1))?;
    let expected = data.take_results();
    for (name, run) in peers {
        run(&mut data.job(1));
        let found = data.take_results();
        let is_padding = |index: usize| {
            (scenario.name.ends_with("3A") || scenario.name.contains("whole frame"))
                && index % 4 == 3
        };
        let agrees = |index: usize| {
            // Doubles and codes are taken for floats too, which may then be NaN.
            found[index].to_bits() == expected[index].to_bits()
                || (found[index] - expected[index]).abs() <= 1e-3 * (1.0 + expected[index].abs())
        };
        if let Some(index) = (0..found.len()).find(|&index| !agrees(index) && !is_padding(index)) {
            return Err(format!(
                "{}: {name} gives {}, but matlane {}",
                scenario.name, found[index], expected[index]
            )
            .into());
        }
    }
    Ok(())
}
