//! The flags that every drawing command takes, and the [`Options`] that they give.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};

use crate::api::{Format, Options, font_size, height};
use crate::limits::Limits;
use crate::render::{
    BracketStyle, ConditionStyle, KeywordStyle, LabelStyle, Paper, RuleStyle, Style,
};
use crate::source::{Error, nearest};

#[derive(Debug, Args)]
pub(super) struct Common {
    /// A bundled system or a .rules file [default: the first bundled one that reads the query]
    #[arg(short, long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
    pub system: Option<String>,
    /// The value of a fixed part, such as a class table: `CT = …`, or a file that has that
    #[arg(long, value_name = "NAME=VALUE|FILE", requires = "system", value_hint = ValueHint::FilePath)]
    pub given: Vec<String>,
    /// What to write [default: by the output's extension, or text]
    #[arg(short, long, value_enum, ignore_case = true)]
    pub format: Option<Format>,
    /// Write to a file, whole or not at all
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    course: Course,
    #[command(flatten)]
    bounds: Bounds,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Layout")]
struct Layout {
    /// Write only the part to paste or \input
    #[arg(long)]
    fragment: bool,
    /// The space to fit: columns (80) or a length (12cm)
    #[arg(long)]
    width: Option<String>,
    /// The height of the tallest piece (7cm)
    #[arg(long, value_name = "LENGTH", value_parser = height)]
    height: Option<f64>,
    /// A whole document's paper [default: a4]
    #[arg(long, value_enum, ignore_case = true)]
    paper: Option<Paper>,
    /// Turn the paper on its side
    #[arg(long)]
    landscape: bool,
    /// Make the page the size of the drawing
    #[arg(long)]
    crop: bool,
    /// A PNG's pixels to the inch [default: 200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(30..=4800))]
    dpi: Option<u32>,
    /// Draw one tree, however large
    #[arg(long)]
    no_fit: bool,
    /// Leave out what is above N inferences
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Leave out side conditions
    #[arg(long)]
    hide_conditions: bool,
    /// Draw natural deduction with its contexts
    #[arg(long)]
    contexts: bool,
    /// Keep text to ASCII
    #[arg(long)]
    ascii: bool,
    /// Write a derivation in JSON as a list of nodes, not nested
    #[arg(long)]
    flat: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "The course's style")]
struct Course {
    /// Where the names of rules go
    #[arg(long, value_name = "WHERE", value_enum, ignore_case = true)]
    labels: Option<LabelStyle>,
    /// What they stand in
    #[arg(long, value_name = "KIND", value_enum, ignore_case = true)]
    brackets: Option<BracketStyle>,
    /// Where side conditions go
    #[arg(long, value_name = "WHERE", value_enum, ignore_case = true)]
    conditions: Option<ConditionStyle>,
    /// The font of keywords
    #[arg(long, value_name = "FONT", value_enum, ignore_case = true)]
    keywords: Option<KeywordStyle>,
    /// The size of the text [default: 10pt]
    #[arg(long, value_name = "SIZE", value_parser = font_size)]
    font_size: Option<f64>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Limits")]
struct Bounds {
    /// Rules tried in a search, or steps in a trace [default: 50000000, or 100000]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Seconds for each query or file [default: 12]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Memory for each query or file [default: 1GB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Digits in a number [default: 100000]
    #[arg(long, value_name = "N")]
    max_digits: Option<u64>,
    /// Size of an input [default: 256MB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_input: Option<u64>,
    /// Size of a result [default: 256MB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_output: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give a number of seconds, such as 30 or 0.5")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let shift = ["", "K", "M", "G"]
        .iter()
        .position(|&known| known == unit.trim_end_matches('B').trim_end_matches('I'));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|count| *count >= 0.0)
        .zip(shift)
        .map(|(count, shift)| (count * (1u64 << (10 * shift)) as f64) as u64);
    bytes.ok_or("give bytes, or a size such as 500KB, 64MB or 2GB")
}

/// The extensions that pick a format.
const EXTENSIONS: [(&str, Format); 17] = [
    ("txt", Format::Text),
    ("pdf", Format::Pdf),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("tex", Format::Latex),
    ("md", Format::Markdown),
    ("markdown", Format::Markdown),
    ("typ", Format::Typst),
    ("html", Format::Html),
    ("htm", Format::Html),
    ("json", Format::Json),
    ("jsonl", Format::Json),
    ("drv", Format::Outline),
    ("dot", Format::Dot),
    ("gv", Format::Dot),
    ("csv", Format::Csv),
    ("rules", Format::Rules),
];

impl Common {
    fn extension(&self) -> Option<String> {
        let extension = self.output.as_ref()?.extension()?;
        Some(extension.to_string_lossy().to_lowercase())
    }

    /// The format that `-f` or the output's extension asks for.
    fn asked_format(&self) -> Option<Format> {
        self.format.or_else(|| {
            let extension = self.extension()?;
            Some(EXTENSIONS.iter().find(|it| it.0 == extension)?.1)
        })
    }

    /// What to say if the output's name promises a format that there is not.
    pub fn extension_warning(&self) -> Option<String> {
        let (None, Some(extension)) = (self.asked_format(), self.extension()) else {
            return None;
        };
        let guess = match nearest(&extension, EXTENSIONS.map(|it| it.0)) {
            Some(near) => format!("did you mean `.{near}`? "),
            None => String::new(),
        };
        Some(format!(
            "`.{extension}` is no format of downarrow's, so the file is plain text\n  {guess}.pdf, .png, .svg, .tex, .typ, .md and .html pick theirs, and so does -f"
        ))
    }

    pub fn options(&self) -> Result<Options, Error> {
        let layout = &self.layout;
        let mut options = Options {
            format: self.asked_format().unwrap_or_default(),
            fragment: layout.fragment,
            depth: layout.depth,
            hide_conditions: layout.hide_conditions,
            contexts: layout.contexts,
            flat: layout.flat,
            limits: self.limits(),
            style: self.style(),
            ..Options::default()
        };

        if let Some(width) = &layout.width {
            options.set_width(width)?;
        }
        Ok(options)
    }

    pub fn limits(&self) -> Limits {
        let bounds = &self.bounds;
        let default = Limits::default();
        Limits {
            max_steps: bounds.max_steps,
            timeout: bounds.timeout.unwrap_or(default.timeout),
            max_memory: bounds.max_memory.unwrap_or(default.max_memory),
            max_digits: bounds.max_digits.unwrap_or(default.max_digits),
            max_input: bounds.max_input.unwrap_or(default.max_input),
            max_output: bounds.max_output.unwrap_or(default.max_output),
            progress: None,
        }
    }

    fn style(&self) -> Style {
        let Common { layout, course, .. } = self;
        let default = Style::default();
        Style {
            height: layout.height,
            paper: layout.paper.unwrap_or(default.paper),
            landscape: layout.landscape,
            crop: layout.crop,
            dpi: layout.dpi.unwrap_or(default.dpi),
            fit: !layout.no_fit,
            ascii: layout.ascii,
            rules: RuleStyle {
                labels: course.labels,
                brackets: course.brackets,
                conditions: course.conditions,
            },
            keywords: course.keywords.unwrap_or(default.keywords),
            font_size: course.font_size,
            ..default
        }
    }

    /// The flags of style that are given, and mean nothing for what `options` write.
    pub fn idle_flags(&self, options: &Options) -> impl Iterator<Item = &'static str> {
        let Common { layout, course, .. } = self;
        let format = options.format;
        let is_drawn = format.is_drawn();
        let has_fonts = is_drawn && format != Format::Text;
        let is_picture = matches!(format, Format::Pdf | Format::Svg | Format::Png);
        let is_source = format == Format::Typst || format.package().is_some();

        let flags = [
            ("--labels", course.labels.is_some(), is_drawn),
            ("--brackets", course.brackets.is_some(), is_drawn),
            ("--conditions", course.conditions.is_some(), is_drawn),
            ("--keywords", course.keywords.is_some(), has_fonts),
            ("--font-size", course.font_size.is_some(), has_fonts),
            ("--height", layout.height.is_some(), is_drawn),
            (
                "--crop",
                layout.crop,
                is_picture || is_source && !options.fragment,
            ),
            ("--flat", layout.flat, format == Format::Json),
            (
                "--ascii",
                layout.ascii,
                !matches!(format, Format::Pdf | Format::Png | Format::Rules),
            ),
            ("--dpi", layout.dpi.is_some(), format == Format::Png),
        ];
        let idle = flags
            .into_iter()
            .filter(|&(_, is_given, applies)| is_given && !applies);
        idle.map(|(flag, ..)| flag)
    }
}
