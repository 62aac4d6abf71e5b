//! A long outline is read in parts and from what came before, which must change no verdict.

use downarrow::Format;

use crate::support::{Folder, derivation, system};

const QUERY: &str = "|- let rec t = fun n -> fun a -> if n < 1 then a else t (n - 1) (2 * a) + t (n - 1) (2 * a + 1) in t 7 1 evalto ?";

#[test]
fn a_file_gets_the_report_that_a_pipe_does() {
    let outline = derivation(&system("copl/EvalML3"), QUERY, Format::Outline);
    assert!(outline.len() > 1 << 20);
    let late = outline.rfind("by E-Int").unwrap();
    let (before, after) = outline.split_at(late);

    let cases = [
        (outline.clone(), "correct"),
        (
            format!("\u{feff}// mine\n{}", outline.replace('\n', "\r\n")),
            "correct",
        ),
        (outline.replace(" {\n", " { // {\n"), "correct"),
        (format!("Exercise 1\n{outline}{outline}"), "correct"),
        (format!("{before}+ 1 {after}"), "wrong"),
        (
            format!("{before}{}", after.replacen("E-Int", "E-Bool", 1)),
            "wrong",
        ),
        (
            format!("{before}{}", after.replacen("by E-Int {}", "?", 1)),
            "incomplete",
        ),
        (format!("{outline}}}"), "unreadable"),
        (
            outline.trim_end().strip_suffix('}').unwrap().to_owned(),
            "unreadable",
        ),
    ];
    for (index, (text, verdict)) in cases.iter().enumerate() {
        let folder = Folder::new();
        let file = folder
            .write("a.drv", text)
            .run("verify -s copl/EvalML3 -f json a.drv");
        let piped = folder.run_with("verify -s copl/EvalML3 -f json -", text);
        assert_eq!(file.json()["files"][0]["verdict"], *verdict, "{index}");
        assert_eq!(file.stdout.replace("a.drv", "-"), piped.stdout, "{index}");
    }
}
