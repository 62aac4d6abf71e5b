//! Finds where a rule's conclusion binds a name, so that `x ∉ dom(Γ)` can be met by renaming `x`.

use super::{Pattern, Slots, slots_of};
use crate::term::Signature;

/// The slots in which `inputs` bind `name`. None unless renaming it there changes nothing else that
/// the rule has matched, nor what is `taken`.
pub(super) fn scope(
    signature: &Signature,
    inputs: &[Pattern],
    name: &Pattern,
    taken: &Pattern,
) -> Slots {
    let (mut todo, mut scope, mut once, mut twice): (Vec<&Pattern>, Slots, Slots, Slots) =
        (inputs.iter().collect(), 0, 0, 0);
    while let Some(pattern) = todo.pop() {
        let Pattern::Node(ctor, parts) = pattern else {
            twice |= once & pattern.slots();
            once |= pattern.slots();
            continue;
        };
        todo.extend(parts);
        for &(binder, body) in &signature[*ctor].binders {
            match (&parts[binder], &parts[body]) {
                (binder @ Pattern::Slot(..), body @ Pattern::Slot(_, Some(_)))
                    if binder.slots() == name.slots() =>
                {
                    scope |= body.slots()
                }
                (binder, _) if binder.slots() & name.slots() != 0 => return 0,
                _ => {}
            }
        }
    }
    let is_apart = (scope | name.slots()) & (twice | taken.slots()) == 0;
    if is_apart && taken.slots() & !slots_of(inputs) == 0 {
        scope
    } else {
        0
    }
}
