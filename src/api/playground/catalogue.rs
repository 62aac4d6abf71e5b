//! The bundled systems, as the page lists them.

use super::protocol::{Bundled, Systems};
use crate::render::schema;
use crate::system::bundled;

/// The JSON of [`Systems`].
pub(crate) fn catalogue() -> String {
    let files = bundled::names().into_iter().filter_map(bundled::find);
    let entries = files.map(|(name, source)| Bundled {
        listing: schema::System {
            name,
            title: bundled::title(source),
            samples: bundled::samples(name).collect(),
        },
        source,
    });

    let reply = Systems {
        default: bundled::defaults().next(),
        systems: entries.collect(),
    };
    serde_json::to_string(&reply).unwrap_or_default()
}
