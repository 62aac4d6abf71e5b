//! Input as people really have it gives the same result as clean input.

use crate::support::{Folder, assert_has, project, result, run, system};

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect()
}

/// A file as other editors save it, and as a PDF pastes it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("    ", "\t"),
        format!("\n\n{}", text.trim_end()),
        text.replace(' ', "\u{a0}"),
        text.replace("e1", "e₁")
            .replace('\'', "’")
            .replace("if", "i\u{200b}f"),
        text.replace(" * ", " × ")
            .replace("<=", "≤")
            .replace(" --> ", " ⟶ "),
        text.replace('⇓', "\\Downarrow"),
    ];
    texts
        .into_iter()
        .map(String::into_bytes)
        .chain([utf16(text), utf16(&text.replace('\n', "\r\n"))])
        .collect()
}

#[test]
fn queries_rule_files_and_outlines_survive_other_editors() {
    let query = "let e1' = 2 in\n    if e1' <= 3 then e1' * 4 else 0 ⇓ ?\n";
    let rules = std::fs::read_to_string(project().join("systems/simpl.rules")).unwrap();
    let folder = Folder::new();
    folder.write("query", query);
    let outline = folder.run("derive -s simpl -i query -f outline").stdout;
    assert!(outline.starts_with("let e1' = 2 in if e1' <= 3 then e1' * 4 else 0 ⇓ 8 by Let"));
    for (index, ((query, rules), written)) in variants(query)
        .iter()
        .zip(variants(&rules))
        .zip(variants(&outline))
        .enumerate()
    {
        folder
            .write("pasted", query)
            .write("pasted.rules", rules)
            .write("pasted.drv", written);
        assert_eq!(
            folder.run("derive -s simpl -i pasted -f outline").stdout,
            outline,
            "variant {index}"
        );
        assert_eq!(
            folder.run("verify -s simpl pasted.drv").stdout,
            "pasted.drv: correct, 9 of 9 steps correct\n",
            "variant {index}"
        );
        let own = folder.run("derive -s pasted.rules -i query -f json");
        assert_eq!(own.json()["outputs"][0], "8", "variant {index}");
    }
}

#[test]
fn windows_1252_is_read() {
    let said = Folder::new()
        .write("a", b"let gr\xf6\xdfe = 2 in gr\xf6\xdfe \xd7 3")
        .run("check -s simpl -i a");
    assert_eq!(said.stdout, "derivable: let größe = 2 in größe * 3 ⇓ 6\n");
}

#[test]
fn symbols_from_slides_are_read() {
    let cases = [
        ("ifarith", "(plus 1 \u{2212}3)", "-2"),
        ("sml", "(fn x ⇒ x) ˜1", "~1"),
        ("simpl", "1 + 2 → ?", "3"),
        ("copl/TypingML4", "⊢ fun ﬁx → 1 + fix : ?", "int -> int"),
    ];
    for (name, query, value) in cases {
        assert_eq!(result(&system(name), query).unwrap(), value);
    }
}

#[test]
fn columns_point_at_what_was_typed() {
    let said = run("check -s simpl 'let ﬁ₁\u{a0}= \u{2212}1 )'").stderr;
    assert_has(&said, "query:1:13");
    assert_has(&said, "let ﬁ₁");
}

#[test]
fn a_file_that_is_not_text_is_named_as_such() {
    assert_has(
        &Folder::new()
            .write("a.docx", b"PK\x03\x04\x14\0\x06 and more, and more")
            .run("check -i a.docx")
            .stderr,
        "not plain text",
    );
}
