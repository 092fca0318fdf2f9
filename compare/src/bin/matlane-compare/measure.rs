//! Timing contenders in turn, round after round, so that noise hits all of them alike.

use std::error::Error;
use std::time::{Duration, Instant};

use matlane::Kernel;
use matlane_compare::{Data, Peer, Scenario};

/// How long one contender runs in one round, unless a single call takes longer.
const TURN: Duration = Duration::from_micros(500);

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
    pub kernels: Vec<(Kernel, Times)>,
    /// The first is the obvious glam loop.
    pub default_peers: Vec<(&'static str, Times)>,
    pub native_peers: Vec<(&'static str, Times)>,
    pub memcpy: Times,
}

pub fn fastest<'a>(peers: &'a [(&'static str, Times)]) -> &'a (&'static str, Times) {
    peers
        .iter()
        .min_by(|a, b| a.1.median().total_cmp(&b.1.median()))
        .expect("every scenario has a peer")
}

type Contender<'a> = Box<dyn FnMut(&mut Data, u64) + 'a>;

pub fn row(
    scenario: &Scenario,
    size: usize,
    kernels: &[Kernel],
    native: &[Peer],
) -> Result<Row, Box<dyn Error>> {
    let peers = || scenario.peers.iter().chain(native);
    check_peers(scenario, peers())?;

    let mut data = (scenario.data)(size);
    let mut memcpy = data.memcpy();
    let mut contenders: Vec<Contender<'_>> = Vec::new();
    for &kernel in kernels {
        contenders.push(Box::new(move |data, repeats| {
            (scenario.matlane)(kernel, &mut data.job(repeats)).expect("it ran in the check")
        }));
    }
    for &(_, run) in peers() {
        contenders.push(Box::new(move |data, repeats| run(&mut data.job(repeats))));
    }
    contenders.push(Box::new(|_, repeats| memcpy(repeats)));

    let rounds = match size {
        0..1_000_000 => 61,
        1_000_000..10_000_000 => 13,
        _ => 5,
    };
    let mut times = race(&mut contenders, &mut data, rounds).into_iter();
    let names = |peers: &[Peer]| Vec::from_iter(peers.iter().map(|peer| peer.0));
    Ok(Row {
        name: scenario.name.clone(),
        size,
        len: data.len,
        kernels: kernels.iter().copied().zip(&mut times).collect(),
        default_peers: names(&scenario.peers).into_iter().zip(&mut times).collect(),
        native_peers: names(native).into_iter().zip(&mut times).collect(),
        memcpy: times.next().ok_or("memcpy was not timed")?,
    })
}

fn race(contenders: &mut [Contender<'_>], data: &mut Data, rounds: usize) -> Vec<Times> {
    let len = data.len as f64;
    let mut time = |contender: &mut Contender<'_>, repeats: u64| {
        let start = Instant::now();
        contender(data, repeats);
        start.elapsed()
    };
    let calibrate = |contender| -> u64 {
        let contender: &mut Contender<'_> = contender;
        (0..)
            .map(|doublings| 1 << doublings)
            .find(|&repeats| time(contender, repeats).min(time(contender, repeats)) >= TURN)
            .unwrap_or(1)
    };
    let repeats: Vec<u64> = contenders.iter_mut().map(calibrate).collect();

    let mut times: Vec<Times> = repeats.iter().map(|_| Times(Vec::new())).collect();
    for _ in 0..rounds {
        for ((contender, &repeats), times) in contenders.iter_mut().zip(&repeats).zip(&mut times) {
            // A warm-up, so that nobody pays for what the one before left in the caches.
            if len < 1e6 {
                time(contender, repeats.div_ceil(4));
            }
            times.0.push(time(contender, repeats).as_secs_f64() * 1e9 / repeats as f64 / len);
        }
    }
    times
}

/// Checks that every peer computes what matlane does, up to rounding.
fn check_peers<'a>(
    scenario: &Scenario,
    peers: impl Iterator<Item = &'a Peer>,
) -> Result<(), Box<dyn Error>> {
    let mut data = (scenario.data)(1003);
    (scenario.matlane)(Kernel::detect(), &mut data.job(1))?;
    let expected = data.take_results();
    for (name, run) in peers {
        run(&mut data.job(1));
        let found = data.take_results();
        let is_padding = |index: usize| scenario.name.ends_with("Vec3A") && index % 4 == 3;
        let agrees = |index: usize| {
            (found[index] - expected[index]).abs() <= 1e-3 * (1.0 + expected[index].abs())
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
