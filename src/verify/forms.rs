//! The forms of a system's judgments, as a message shows them.

use crate::system::RuleSet;

/// A sentence with the first `most` of them.
pub(super) fn forms(system: &RuleSet, most: usize) -> String {
    let all = system.grammar.judgments.iter().zip(&system.judgments);
    let forms = all
        .filter(|it| !it.1.is_function)
        .take(most)
        .map(|(form, _)| {
            let atoms = form.atoms.iter();
            let text = String::from_iter(
                atoms.flat_map(|it| [if it.spaced { " " } else { "" }, &it.text]),
            );
            text.trim().to_owned()
        });
    format!(
        "{} has the judgments  {}",
        system.name,
        Vec::from_iter(forms).join("   ")
    )
}
