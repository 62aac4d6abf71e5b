//! The bounds on a run, and the meter that enforces them.
//!
//! Work that reaches a bound stops with a [`Limit`], which every caller turns into "undecided".

use std::fmt;
use std::time::Duration;

use crate::clock::Instant;

const SEARCH_STEPS: u64 = 50_000_000;
const TRACE_STEPS: u64 = 100_000;

/// How much a single query may use. Each field has a command-line flag of the same name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Rules tried in a search, or the length of a trace. `None` is 50,000,000 and 100,000.
    pub max_steps: Option<u64>,
    /// Time for one query or file.
    pub timeout: Duration,
    /// Bytes of terms, goals and drawings.
    pub max_memory: u64,
    /// Decimal digits in one number.
    pub max_digits: u64,
    /// Bytes in one input.
    pub max_input: u64,
    /// Bytes in one result.
    pub max_output: u64,
    /// Told the steps and the time so far, about once a second.
    pub(crate) progress: Option<fn(u64, Duration)>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            max_steps: None,
            timeout: Duration::from_secs(12),
            max_memory: 1 << 30,
            max_digits: 100_000,
            max_input: 256 << 20,
            max_output: 256 << 20,
            progress: None,
        }
    }
}

impl Limits {
    pub(crate) fn trace_steps(&self) -> u64 {
        self.max_steps.unwrap_or(TRACE_STEPS)
    }
}

/// Why work stopped without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Steps(u64),
    Time(Duration),
    Memory(u64),
    Digits(u64),
    Input(u64),
    Output(u64),
    /// The width and the height that a picture would have.
    Pixels(u32, u32),
    /// No bound was reached, but what was found settles nothing.
    Doubt(Doubt),
    /// One of two searches that take turns is to stop. Whoever runs them takes it, and no user is told.
    Interrupted,
}

/// Why search tried only some of what the rules allow, or cannot stand by what it found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// Something was asked of a term that is not known yet.
    Unknown,
    /// A rule looks at how a name is spelt, or under a binder, so names are not interchangeable.
    Names,
    /// A scheme is compared as well as instantiated, so the most general one may not do.
    Schemes,
    /// A function's clause was taken for an unknown, and an earlier one applies to what that became.
    Clause,
    /// Which clause of a function applies depends on the function's own value.
    Circular,
    /// A list can be divided in more ways than can be counted.
    Divisions,
    /// A written step leaves a metavariable open, and none of the values tried for it fits.
    Witness,
    /// Nothing gives a metavariable its value, so search has tried some.
    Guess,
    /// Nothing gives the length of a sequence, so search has tried short ones.
    Length,
    /// It depends on what the symbol of a map holds.
    Entry,
    /// A premise is of a judgment that has no rules.
    Assumed,
    /// A fixed part has no value.
    Fixed,
    /// A negated premise was taken to hold, and what it became is derivable.
    Negation,
    /// The kernel refused a step that was found.
    Kernel,
}

impl From<Doubt> for Limit {
    fn from(doubt: Doubt) -> Limit {
        Limit::Doubt(doubt)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Doubt::Unknown => "a rule needs the value of a part that is still unknown; fill in more of the judgment",
            Doubt::Names => "the rules depend on how a fresh or bound name is spelt, and search tries only some names; `verify` can check a derivation",
            Doubt::Schemes => "search generalises as far as it can, and these rules may need less; `verify` can check a derivation",
            Doubt::Clause => "a function was called on a term that was not known yet, and what search then found for it takes an earlier clause; `verify` can check a derivation",
            Doubt::Circular => "which clause of a function applies depends on that function's own value",
            Doubt::Divisions => "a rule can divide a list in too many ways to try",
            Doubt::Witness => "the step does not show the value of one of its rule's metavariables, and no value that was tried fits",
            Doubt::Guess => "a rule has a metavariable that nothing gives, and search tries only the terms of the goal for it; `verify` can check a derivation",
            Doubt::Length => "a rule has a sequence whose length nothing gives, and search tries only short ones; `verify` can check a derivation",
            Doubt::Entry => "it depends on entries of a map that are not written",
            Doubt::Assumed => "it needs a judgment that is only assumed, and search assumes nothing; `verify` can check a derivation",
            Doubt::Fixed => "the rules read a fixed part that has no value; add `given NAME = …`, or use --given",
            Doubt::Negation => "a negated premise has a part that was not known yet, and is false for what search then found; `verify` can check a derivation",
            Doubt::Kernel => "the kernel refused a step that was found, which is a bug in downarrow; please report it with these rules and this input",
        })
    }
}

/// Who is told of a limit, which decides the advice that comes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Audience {
    /// Someone who can raise it with a flag.
    CommandLine,
    /// Someone whose limits are fixed.
    #[cfg(feature = "playground")]
    Playground,
}

impl Limit {
    /// What was reached, and what `audience` can do about it.
    pub fn message(self, audience: Audience) -> String {
        let (what, flag) = match self {
            Limit::Steps(n) => (format!("no answer within {n} steps"), "max-steps"),
            Limit::Time(t) => (format!("no answer within {} s", t.as_secs_f64()), "timeout"),
            Limit::Memory(n) => (
                format!("no answer within {} of memory", size(n)),
                "max-memory",
            ),
            Limit::Digits(n) => (format!("a number has over {n} digits"), "max-digits"),
            Limit::Input(n) => (format!("the input is over {}", size(n)), "max-input"),
            Limit::Output(n) => (
                format!("the output would be over {}", size(n)),
                "max-output",
            ),
            Limit::Pixels(width, height) => {
                return format!(
                    "the picture would be {width} by {height} pixels, and a PNG may have 100 million, \
                     at most 65535 on a side; lower --dpi, cut the tree with --depth, or write a PDF or an SVG"
                );
            }
            Limit::Doubt(doubt) => return doubt.to_string(),
            Limit::Interrupted => return "search was interrupted".to_owned(),
        };

        let advice = match audience {
            Audience::CommandLine => "raise",
            #[cfg(feature = "playground")]
            Audience::Playground => "the command line can go further, with",
        };
        let alternatives = match self {
            Limit::Output(_) => {
                ", cut the tree with --depth, or choose a format that sets equal subtrees once \
                 (text, latex, pdf, html, typst)"
            }
            _ => "",
        };
        format!("{what}; {advice} --{flag}{alternatives}")
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Audience::CommandLine))
    }
}

fn size(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        30..64 => format!("{} GB", bytes >> 30),
        20..30 => format!("{} MB", bytes >> 20),
        10..20 => format!("{} KB", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}

/// The time and the memory that a query may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    started: Instant,
    timeout: Duration,
    pub memory: u64,
}

impl Bounds {
    /// The time so far, unless that or `memory` is too much.
    pub fn check(&self, memory: usize) -> Result<Duration, Limit> {
        let elapsed = self.started.elapsed();
        if elapsed > self.timeout {
            Err(Limit::Time(self.timeout))
        } else if memory as u64 > self.memory {
            Err(Limit::Memory(self.memory))
        } else {
            Ok(elapsed)
        }
    }
}

/// Counts the work of one query against its [`Limits`].
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub limits: Limits,
    steps: u64,
    most_steps: u64,
    /// Since the clock was last read.
    effort: u64,
    /// All the effort before that. Unlike the time, it is the same in every run.
    pub spent: u64,
    pub bounds: Bounds,
    reported: Duration,
}

/// A meter's count from before some work that has an allowance of its own.
#[must_use]
pub(crate) struct Allowance {
    steps: u64,
    most_steps: u64,
}

impl Meter {
    /// Reading the clock costs more than a step, so it is read once in this much effort.
    const INTERVAL: u64 = 4096;

    pub fn new(limits: &Limits) -> Meter {
        Meter {
            limits: limits.clone(),
            steps: 0,
            most_steps: limits.max_steps.unwrap_or(SEARCH_STEPS),
            effort: 0,
            spent: 0,
            bounds: Bounds {
                started: Instant::now(),
                timeout: limits.timeout,
                memory: limits.max_memory,
            },
            reported: Duration::ZERO,
        }
    }

    /// Counts one use of a rule.
    #[inline]
    pub fn step(&mut self) -> Result<(), Limit> {
        self.take_steps(1)
    }

    pub fn steps_left(&self) -> u64 {
        self.most_steps.saturating_sub(self.steps)
    }

    #[inline]
    pub fn take_steps(&mut self, steps: u64) -> Result<(), Limit> {
        self.steps += steps;
        if self.steps > self.most_steps {
            Err(Limit::Steps(self.most_steps))
        } else {
            Ok(())
        }
    }

    /// Lets some work take at most `steps`, which do not count. [`Meter::end_allowance`] ends it.
    pub fn allow(&mut self, steps: u64) -> Allowance {
        let before = Allowance {
            steps: self.steps,
            most_steps: self.most_steps,
        };
        self.steps = 0;
        self.most_steps = steps.min(self.most_steps);
        before
    }

    pub fn end_allowance(&mut self, before: Allowance) {
        self.steps = before.steps;
        self.most_steps = before.most_steps;
    }

    /// Makes this the meter of a second search, which has a quarter of the memory and reports nothing.
    pub fn become_lesser(&mut self) {
        self.steps = 0;
        self.bounds.memory /= 4;
        self.limits.progress = None;
    }

    /// Starts the count again, with at least the default to spend.
    pub fn count_afresh(&mut self) {
        (self.steps, self.most_steps) = (0, self.most_steps.max(SEARCH_STEPS));
    }

    /// Notes work, in units of about one term visited, and checks time and memory now and then.
    #[inline]
    pub fn spend(&mut self, effort: u64, memory: impl FnOnce() -> usize) -> Result<(), Limit> {
        self.effort += effort;
        if self.effort < Self::INTERVAL {
            Ok(())
        } else {
            self.check(memory())
        }
    }

    #[cold]
    fn check(&mut self, memory: usize) -> Result<(), Limit> {
        self.spent += std::mem::take(&mut self.effort);
        let elapsed = self.bounds.check(memory)?;
        if let Some(report) = self.limits.progress
            && elapsed > self.reported + Duration::from_secs(1)
        {
            self.reported = elapsed;
            report(self.steps, elapsed);
        }
        Ok(())
    }
}
