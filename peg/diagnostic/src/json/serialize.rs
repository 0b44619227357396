//! The `serde` feature: the same objects, for any serialiser.

use alloc::vec::Vec;

use serde::ser::{Serialize, Serializer};

use super::{Value, objects};
use crate::{Diagnostic, Errors, Location, Severity};

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Number(number) => number.serialize(serializer),
            Self::Pair(pair) => pair.serialize(serializer),
            Self::Text(text) => text.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Object(members) => serializer.collect_map(members.iter().map(|(name, value)| (name, value))),
        }
    }
}

/// An object with the member `diagnostics`, and first `file` if the text has a name.
impl Serialize for Errors {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = Vec::from_iter(self.name().map(|name| ("file", name.into())));
        members.push(("diagnostics", Value::List(objects::diagnostics(self.diagnostics(), self.text(), None))));
        Value::Object(members).serialize(serializer)
    }
}

/// Without `line` and `column`, which take the text: `Json::diagnostics` has them.
impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Object(objects::diagnostic(self, None)).serialize(serializer)
    }
}

impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Object(objects::location(*self).into()).serialize(serializer)
    }
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
