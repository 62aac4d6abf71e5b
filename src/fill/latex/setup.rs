//! Follows the commands that set a document up: its class, packages, files, page and fonts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lengths::{option, options};
use super::page::Page;
use crate::fill::Files;
use crate::fill::place::UNKNOWN_FONT;
use crate::render::MILLIMETRE;
use crate::tex::{Reader, Token, spell};

const MOST_FILES: usize = 500;
/// A local copy of one of these is not read: we know what it does.
const KNOWN: [&str; 12] = [
    "bussproofs",
    "ebproof",
    "mathpartir",
    "proof",
    "proof-dashed",
    "prooftree",
    "prftree",
    "bcprules",
    "geometry",
    "fullpage",
    "enumitem",
    "multicol",
];
/// How the names of packages for other fonts than Computer Modern start.
const FONTS: [&str; 40] = [
    "times",
    "mathptm",
    "newtx",
    "newpx",
    "txfonts",
    "pxfonts",
    "palatino",
    "mathpazo",
    "mathpple",
    "helvet",
    "courier",
    "bookman",
    "charter",
    "XCharter",
    "utopia",
    "fourier",
    "libertin",
    "kpfonts",
    "mathdesign",
    "stix",
    "euler",
    "concrete",
    "ccfonts",
    "cmbright",
    "arev",
    "bera",
    "dejavu",
    "DejaVu",
    "inconsolata",
    "fira",
    "Fira",
    "source",
    "tg",
    "ebgaramond",
    "newcent",
    "avant",
    "noto",
    "roboto",
    "sfmath",
    "MnSymbol",
];
/// Packages that set the page in ways that we do not follow.
const PAGES: [&str; 5] = [
    "vmargin",
    "anysize",
    "typearea",
    "simplemargins",
    "beamerposter",
];
/// The width and the height that beamer's themes take of a slide, at most, with four sections.
const THEMES: [(&str, f64, f64); 7] = [
    ("default Pittsburgh circles rectangles rounded", 0.0, 0.0),
    ("Madrid Boadilla", -35.0, 9.0),
    ("AnnArbor CambridgeUS EastLansing", -35.0, 20.0),
    (
        "Antibes Darmstadt Frankfurt JuanLesPins Singapore metropolis infolines",
        0.0,
        29.0,
    ),
    ("Hannover Goettingen Marburg", 29.0, 0.0),
    ("Berkeley PaloAlto sidebar", 29.0, 45.0),
    ("Bergen inmargin", 49.0, 0.0),
];
/// The height that any other is taken to take.
const THEME_HEIGHT: f64 = 50.0;

pub(super) struct Setup<'f> {
    files: Files<'f>,
    read: FxHashSet<String>,
    pub page: Page,
    /// The class and the packages.
    pub loaded: FxHashSet<String>,
    /// The options of the class, and those that `geometry` has been given.
    class_options: String,
    geometry: String,
    /// The page before `\newgeometry`.
    first_page: Option<Page>,
    /// How much wider than ours the fonts may be, and the font that this is a guess for.
    pub widening: f64,
    pub unknown_font: Option<String>,
    /// The space between lines, as a factor.
    pub stretch: f64,
    /// The options that `\setlist` has given to every list.
    pub list_options: String,
    /// The environments that are declared as others, such as theorems, with their options.
    pub aliases: FxHashMap<String, (&'static str, String)>,
}

impl<'f> Setup<'f> {
    pub fn new(files: Files<'f>) -> Setup<'f> {
        Setup {
            files,
            read: FxHashSet::default(),
            page: Page {
                unknown: Some("a file with no preamble".to_owned()),
                ..Page::of("article", "11pt")
            },
            loaded: FxHashSet::default(),
            class_options: String::new(),
            geometry: String::new(),
            first_page: None,
            widening: 1.0,
            unknown_font: None,
            stretch: 1.0,
            list_options: String::new(),
            aliases: FxHashMap::default(),
        }
    }

    /// Whether displays are indented, not centred.
    pub fn is_flush_left(&self) -> bool {
        option(&self.class_options, "fleqn").is_some()
    }

    /// Follows `command` with its arguments, and says whether it is one of these.
    pub fn follow(&mut self, command: &str, reader: &mut Reader) -> bool {
        match command {
            "documentclass" | "LoadClass" | "LoadClassWithOptions" => {
                self.class_options += &format!(",{}", reader.options());
                self.class(&reader.text(), reader);
            }
            "usepackage" | "RequirePackage" => {
                let given = reader.options();
                for name in reader.text().rsplit(',') {
                    self.package(name.trim(), &given, reader);
                }
            }
            "input" | "include" => {
                let name = match reader.peek() {
                    Some(Token::Open) => reader.text(),
                    _ => spell(
                        &reader.take_while(|next| matches!(next, Token::Char(it) if *it != ' ')),
                    ),
                };
                let _ = self.input(&format!("{name}.tex"), reader) || self.input(&name, reader);
            }
            "setlist" => {
                reader.optional();
                self.list_options += &format!(",{}", reader.text());
            }
            "setmainfont" | "setsansfont" | "setmonofont" | "setmathfont" => {
                reader.optional();
                self.font(&reader.text());
            }
            "linespread" | "setstretch" => {
                self.stretch = reader.text().parse().unwrap_or(2.0_f64).clamp(1.0, 3.0)
            }
            "onehalfspacing" => self.stretch = 1.25,
            "doublespacing" => self.stretch = 1.67,
            _ => return self.declaration(command, reader) || self.layout(command, reader),
        }
        true
    }

    fn declaration(&mut self, command: &str, reader: &mut Reader) -> bool {
        let meaning = match command {
            "newtheorem" | "declaretheorem" | "spnewtheorem" => "proof",
            "newtcolorbox" | "newtcbtheorem" => "tcolorbox",
            "newmdenv" | "newmdtheoremenv" | "mdtheorem" => "mdframed",
            "newlist" => "enumerate",
            _ => return false,
        };
        reader.take('*');
        let mut given = reader.options();
        let name = reader.text();
        if command == "newtcolorbox" {
            reader.optional().and_then(|_| reader.optional());
            given = reader.text();
        }
        self.aliases.insert(name, (meaning, given));
        true
    }

    /// Follows a command that changes the page.
    fn layout(&mut self, command: &str, reader: &mut Reader) -> bool {
        match command {
            "geometry" => self.add_geometry(&reader.text()),
            "newgeometry" => {
                self.first_page.get_or_insert_with(|| self.page.clone());
                self.page.geometry(&reader.text());
            }
            "restoregeometry" => self.page = self.first_page.take().unwrap_or(self.page.clone()),
            "twocolumn" => self.page.columns = 2.0,
            "onecolumn" => self.page.columns = 1.0,
            "extrawidth" => self.page.text.0 += self.page.length(&reader.text()).unwrap_or(0.0),
            "usetheme" | "useoutertheme" | "useinnertheme" => {
                reader.optional();
                self.theme(&reader.text());
            }
            "setbeamersize" => {
                for (_, margin) in
                    options(&reader.text()).filter(|option| option.0.starts_with("text margin"))
                {
                    self.page.text.0 -= self
                        .page
                        .length(margin)
                        .map_or(0.0, |it| (it - 10.0 * MILLIMETRE).max(0.0));
                }
            }
            _ => return false,
        }
        true
    }

    /// Follows an assignment to a length in the preamble, or an addition to it.
    pub fn assign(&mut self, length: &str, value: &str, is_added: bool) {
        let value = self.page.length(value);
        let target = match length.trim_start_matches('\\') {
            "textwidth" => &mut self.page.text.0,
            "textheight" => &mut self.page.text.1,
            "columnsep" => &mut self.page.column_gap,
            "leftmargini" => &mut self.page.indents[0],
            "leftmarginii" => &mut self.page.indents[1],
            _ => return,
        };
        match value {
            Some(value) => *target = value + if is_added { *target } else { 0.0 },
            None => self.page.unknown = Some(format!("the new `{length}`")),
        }
    }

    /// Has a file read next, unless it was read before. Says whether there is one.
    fn input(&mut self, name: &str, reader: &mut Reader) -> bool {
        if self.read.len() >= MOST_FILES || !self.read.insert(name.to_owned()) {
            return false;
        }
        (self.files)(name)
            .map(|text| reader.input(&text, 0))
            .is_some()
    }

    fn class(&mut self, name: &str, reader: &mut Reader) {
        self.page = Page::of(name, &self.class_options);
        self.loaded.insert(name.to_owned());
        if !Page::is_known(name) {
            self.input(&format!("{name}.cls"), reader);
        }

        // Estimates: beamer sets formulas in sans serif, and the others have fonts of their own.
        self.widening = match name {
            "beamer" => 1.04,
            "acmart" => 1.06,
            "IEEEtran" => 1.1,
            _ if Page::is_known(name) => 1.0,
            _ => 1.05,
        };
    }

    fn package(&mut self, name: &str, given: &str, reader: &mut Reader) {
        self.loaded.insert(name.to_owned());
        match name {
            "geometry" => self.add_geometry(given),
            "amsmath" | "mathtools" => self.class_options += &format!(",{given}"),
            "fullpage" => self.page.fullpage(given),
            "a4wide" => self.page.text.0 = 424.0,
            "setspace" if option(given, "doublespacing").is_some() => self.stretch = 1.67,
            _ if KNOWN.contains(&name) => {}
            _ if PAGES.contains(&name) => self.page.unknown = Some(format!("the package `{name}`")),
            _ if FONTS.iter().any(|font| name.starts_with(font)) => self.font(name),
            _ => _ = self.input(&format!("{name}.sty"), reader),
        }
    }

    pub fn font(&mut self, name: &str) {
        self.widening = UNKNOWN_FONT;
        self.unknown_font = Some(name.to_owned());
    }

    fn add_geometry(&mut self, given: &str) {
        self.geometry += &format!(",{given}");
        self.page
            .geometry(&format!("{},{}", self.class_options, self.geometry));
    }

    fn theme(&mut self, name: &str) {
        let known = THEMES
            .iter()
            .find(|theme| theme.0.split(' ').any(|it| it == name));
        let (width, height) = known.map_or((0.0, THEME_HEIGHT), |theme| (theme.1, theme.2));
        self.page.text.0 -= width;
        self.page.text.1 -= height;
    }
}
