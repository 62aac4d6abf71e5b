//! Foresees the size of a huge drawing, so that one that is too large is refused before it is made.

/// With fewer distinct steps than this, drawing is a quick enough way to find out.
const HUGE: usize = 100_000;
/// The fewest characters that steps are taken to average.
const LEAST_CHARACTERS: f64 = 14.0;

/// How many bytes a format writes, as fitted to loops, recursions and deep terms. It errs on the
/// high side, because a drawing that is wrongly let through is refused only a minute later.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Verbosity {
    /// For a step, apart from its conclusion.
    step: f64,
    /// For each character's width of a formula.
    character: f64,
}

impl Verbosity {
    pub const TEXT: Verbosity = Verbosity::new(110.0, 5.5);
    pub const LATEX: Verbosity = Verbosity::new(85.0, 6.0);
    pub const TYPST: Verbosity = Verbosity::new(35.0, 6.5);
    pub const HTML: Verbosity = Verbosity::new(400.0, 13.0);

    const fn new(step: f64, character: f64) -> Verbosity {
        Verbosity { step, character }
    }

    /// The bytes of so many distinct steps, whose formulas take at least so many characters.
    /// It is zero unless they are very many.
    pub fn forecast(self, steps: usize, characters: f64) -> u64 {
        if steps < HUGE {
            return 0;
        }
        let characters = characters.max(LEAST_CHARACTERS * steps as f64);
        (self.step * steps as f64 + self.character * characters) as u64
    }
}
