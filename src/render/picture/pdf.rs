//! Writes sheets as a PDF, with real text in subsets of the fonts.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use subsetter::GlyphRemapper;

use super::BIG_POINTS;
use super::fonts::{EM, Font, Glyph};
use super::marks::{Colour, Point, Shape, Type};
use super::sheet::Sheet;
use crate::render::TooLarge;
use crate::render::fingerprint::fingerprint;
use crate::render::output::Gauge;

/// The longest side of a page that the format allows, in its units.
const LONGEST_SIDE: f64 = 14_400.0;
/// Of Flate, from 1 to 9. A higher one takes much longer and saves little.
const COMPRESSION: u8 = 1;

const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};

/// The glyphs of a font that are used, by the codes that they have in the file.
struct Subset {
    codes: GlyphRemapper,
    /// For each code, the character that it stands for and its width.
    glyphs: Vec<(char, f32)>,
}

struct File {
    pdf: Pdf,
    next: Ref,
    subsets: BTreeMap<Font, Subset>,
    gauge: Gauge,
}

pub(super) fn write(sheets: &[Sheet], title: &str, gauge: Gauge) -> Result<Vec<u8>, TooLarge> {
    let mut file = File {
        pdf: Pdf::new(),
        next: Ref::new(1),
        subsets: BTreeMap::new(),
        gauge,
    };
    let [catalog, info, tree] = [(); 3].map(|()| file.next.bump());
    file.pdf.catalog(catalog).pages(tree);
    file.pdf
        .document_info(info)
        .title(TextStr(title))
        .producer(TextStr("downarrow"));

    let pages = sheets.iter().map(|sheet| file.page(sheet, tree));
    let pages = pages.collect::<Result<Vec<Ref>, _>>()?;
    let subsets = std::mem::take(&mut file.subsets);
    let fonts = Vec::from_iter(
        subsets
            .iter()
            .map(|(&font, subset)| (font, file.font(font, subset))),
    );

    let mut tree = file.pdf.pages(tree);
    tree.count(pages.len() as i32).kids(pages);
    let mut resources = tree.resources();
    resources
        .fonts()
        .pairs(fonts.into_iter().map(|(font, id)| (name(font), id)));
    resources.finish();
    tree.finish();

    Ok(file.pdf.finish())
}

/// What pages call a font. It is written at each change of font, so it is one letter.
fn name(font: Font) -> Name<'static> {
    Name(&b"ABCDEFGHIJKLMNOP"[font as usize..][..1])
}

fn compressed(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, COMPRESSION)
}

impl File {
    fn page(&mut self, sheet: &Sheet, parent: Ref) -> Result<Ref, TooLarge> {
        // A page that is too large for the format is measured in a larger unit.
        let [width, height] = [sheet.width, sheet.height].map(|it| it * sheet.unit * BIG_POINTS);
        let user_unit = (width.max(height) / LONGEST_SIDE).ceil().max(1.0);

        let content = compressed(&self.content(sheet, sheet.unit * BIG_POINTS / user_unit)?);
        self.gauge.allow(self.pdf.len(), content.len())?;
        self.gauge.in_time()?;

        let [id, stream] = [(); 2].map(|()| self.next.bump());
        self.pdf
            .stream(stream, &content)
            .filter(Filter::FlateDecode);
        let mut page = self.pdf.page(id);
        page.parent(parent).contents(stream);
        page.media_box(Rect::new(
            0.0,
            0.0,
            (width / user_unit) as f32,
            (height / user_unit) as f32,
        ));
        if user_unit > 1.0 {
            page.user_unit(user_unit as f32);
        }
        Ok(id)
    }

    /// What draws a sheet, with `scale` of the page's units to one of its own.
    fn content(&mut self, sheet: &Sheet, scale: f64) -> Result<Vec<u8>, TooLarge> {
        let mut content = Content::new();
        content.transform([scale, 0.0, 0.0, scale, 0.0, scale * sheet.height].map(|it| it as f32));
        for (at, shape) in sheet.marks() {
            if let Shape::Rule { width, height } = shape {
                content.rect(
                    rounded(at.x),
                    rounded(-at.y - f64::from(height)),
                    rounded(width.into()),
                    height,
                );
                content.fill_nonzero();
            }
        }

        content.begin_text();
        let mut text = Text::default();
        for (at, shape) in sheet.marks() {
            if let Shape::Letter(letter, character, colour) = shape {
                let written = content.len();
                text.add(
                    &mut content,
                    at,
                    (letter, colour),
                    self.code(letter.glyph, character),
                );
                self.gauge
                    .hold(self.pdf.len() + written, content.len() - written)?;
            }
        }
        text.end(&mut content);
        content.end_text();

        Ok(content.finish().into_vec())
    }

    /// A glyph's code and its width.
    fn code(&mut self, glyph: Glyph, character: char) -> (u16, f32) {
        let subset = self.subsets.entry(glyph.font).or_insert_with(|| Subset {
            codes: GlyphRemapper::new(),
            glyphs: vec![(char::REPLACEMENT_CHARACTER, 0.0)],
        });

        let code = subset.codes.remap(glyph.id);
        if usize::from(code) == subset.glyphs.len() {
            subset.glyphs.push((character, glyph.advance()));
        }
        (code, subset.glyphs[usize::from(code)].1)
    }

    fn font(&mut self, font: Font, subset: &Subset) -> Ref {
        let [id, glyphs, descriptor, program, characters] = [(); 5].map(|()| self.next.bump());
        let (name, file) = font.file();
        let name = format!("{}+{name}", subset.tag());
        let name = Name(name.as_bytes());

        let mut composite = self.pdf.type0_font(id);
        composite
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"));
        composite.descendant_font(glyphs).to_unicode(characters);
        composite.finish();

        let mut descendant = self.pdf.cid_font(glyphs);
        descendant.subtype(CidFontType::Type0).base_font(name);
        descendant.system_info(IDENTITY).font_descriptor(descriptor);
        descendant
            .widths()
            .consecutive(0, subset.glyphs.iter().map(|glyph| glyph.1));
        descendant.finish();

        // Viewers select text by a font's ascent and descent, and a mathematical font's are huge.
        let metrics = font
            .tables()
            .metrics(Size::unscaled(), LocationRef::default());
        let bounds = metrics.bounds.unwrap_or_default();
        let mut description = self.pdf.font_descriptor(descriptor);
        description
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .font_file3(program);
        description.bbox(Rect::new(
            bounds.x_min,
            bounds.y_min,
            bounds.x_max,
            bounds.y_max,
        ));
        description.italic_angle(metrics.italic_angle).stem_v(69.0);
        description.ascent(750.0).descent(-250.0).cap_height(683.0);
        description.finish();

        let cut =
            subsetter::subset(file, 0, &subset.codes).expect("the built-in fonts can be cut down");
        let cut = compressed(&cut);
        self.pdf
            .stream(program, &cut)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Subtype"), Name(b"OpenType"));
        self.pdf
            .cmap(characters, &compressed(&subset.characters()))
            .filter(Filter::FlateDecode);
        id
    }
}

impl Subset {
    /// Six capitals that tell it from other subsets of its font.
    fn tag(&self) -> String {
        let hash = fingerprint(Vec::from_iter(self.codes.remapped_gids()));
        hash.to_le_bytes()[..6]
            .iter()
            .map(|byte| char::from(b'A' + byte % 26))
            .collect()
    }

    /// The table from codes to the text that is searched and copied.
    fn characters(&self) -> Vec<u8> {
        let mut table = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
        for (code, &(character, _)) in (0..).zip(&self.glyphs).skip(1) {
            match character {
                'ﬀ' => table.pair_with_multiple(code, "ff".chars()),
                'ﬁ' => table.pair_with_multiple(code, "fi".chars()),
                'ﬂ' => table.pair_with_multiple(code, "fl".chars()),
                _ => table.pair(code, character),
            }
        }
        table.finish().into_vec()
    }
}

fn rounded(length: f64) -> f32 {
    ((length * 100.0).round() / 100.0) as f32
}

/// What letters must share to be shown by one operator.
#[derive(Clone, Copy, PartialEq)]
struct Manner {
    font: Font,
    em: [f64; 2],
    baseline: f32,
    colour: Colour,
}

/// Gathers letters into strings.
#[derive(Default)]
struct Text {
    manner: Option<Manner>,
    /// The codes of each string, and how far back it is from the last, in the font's units.
    strings: Vec<(f32, Vec<u8>)>,
    /// Where a next letter would start.
    end: f64,
}

impl Text {
    fn add(
        &mut self,
        content: &mut Content,
        at: Point,
        (letter, colour): (Type, Colour),
        (code, width): (u16, f32),
    ) {
        let manner = Manner {
            font: letter.glyph.font,
            em: letter.em(),
            baseline: rounded(-at.y),
            colour,
        };
        if self.manner != Some(manner) {
            self.begin(content, manner, at.x);
        }

        let unit = manner.em[0] / f64::from(EM);
        let back = ((self.end - at.x) / unit).round();
        match self.strings.last_mut() {
            Some((_, codes)) if back == 0.0 => codes.extend(code.to_be_bytes()),
            _ => self.strings.push((back as f32, code.to_be_bytes().into())),
        }
        self.end += unit * (f64::from(width) - back);
    }

    fn begin(&mut self, content: &mut Content, manner: Manner, x: f64) {
        self.end(content);
        let before = self.manner.replace(manner);
        let [width, height] = manner.em;

        if before.is_none_or(|it| (it.font, it.em[1]) != (manner.font, height)) {
            content.set_font(name(manner.font), height as f32);
        }
        if before.map(|it| it.colour).unwrap_or_default() != manner.colour {
            match manner.colour {
                Colour::Black => content.set_fill_gray(0.0),
                Colour::Red => content.set_fill_rgb(1.0, 0.0, 0.0),
            };
        }
        content.set_text_matrix([
            (width / height) as f32,
            0.0,
            0.0,
            1.0,
            rounded(x),
            manner.baseline,
        ]);
        self.end = rounded(x).into();
    }

    fn end(&mut self, content: &mut Content) {
        if self.strings.is_empty() {
            return;
        }

        let mut operator = content.show_positioned();
        let mut items = operator.items();
        for (back, codes) in self.strings.drain(..) {
            if back != 0.0 {
                items.adjust(back);
            }
            items.show(Str(&codes));
        }
    }
}
