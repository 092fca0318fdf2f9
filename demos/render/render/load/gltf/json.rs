//! glTF's JSON. Only what is drawn is looked at, so no flaw in the rest stops the drawing.

use std::fmt;

use serde_json::Value;

use crate::Result;

/// An object, or something within one, that can name itself in an error.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    root: &'a Value,
    value: &'a Value,
    /// The list at the top of the file that holds it, if any.
    list: &'static str,
    pub index: usize,
}

impl<'a> Item<'a> {
    pub fn root(root: &'a Value) -> Self {
        Self { root, value: root, list: "", index: 0 }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| Self { value, ..self })
    }

    pub fn extension(self, name: &str) -> Option<Self> {
        self.get("extensions")?.get(name)
    }

    /// The items of an array, or none if it is absent.
    pub fn items(self, key: &str) -> impl ExactSizeIterator<Item = Self> + Clone + use<'a> {
        let values = self.value[key].as_array().map_or(&[][..], Vec::as_slice);
        values.iter().map(move |value| Self { value, ..self })
    }

    /// Everything in a list at the top of the file.
    pub fn all(self, list: &'static str) -> impl ExactSizeIterator<Item = Self> + Clone {
        Self::root(self.root).items(list).enumerate().map(move |(index, item)| Self {
            list,
            index,
            ..item
        })
    }

    pub fn as_str(self) -> Option<&'a str> {
        self.value.as_str()
    }

    pub fn text(self, key: &str) -> Option<&'a str> {
        self.get(key)?.as_str()
    }

    pub fn flag(self, key: &str) -> Option<bool> {
        self.value[key].as_bool()
    }

    /// JSON may spell an integer as `3.0`.
    fn as_integer(self) -> Option<usize> {
        let number = self.value.as_f64()?;
        (number.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&number))
            .then_some(number as usize)
    }

    pub fn integer(self, key: &str) -> Result<Option<usize>> {
        let wrong = || format!("{self}: {key} is not a whole number from 0 to {}", u32::MAX);
        Ok(self.get(key).map(|item| item.as_integer().ok_or_else(wrong)).transpose()?)
    }

    pub fn numbers(self, key: &str) -> Result<Vec<f64>> {
        let numbers: Option<Vec<f64>> = self.items(key).map(|item| item.value.as_f64()).collect();
        Ok(numbers.ok_or_else(|| format!("{self}: {key} holds what is not a number"))?)
    }

    pub fn vector<const N: usize>(self, key: &str) -> Result<Option<[f64; N]>> {
        let vector = |_| {
            Ok(self
                .numbers(key)?
                .try_into()
                .map_err(|_| format!("{self}: {key} needs {N} numbers"))?)
        };
        self.get(key).map(vector).transpose()
    }

    /// The item of `list` whose index this is.
    pub fn follow(self, list: &'static str) -> Result<Self> {
        let found = self.as_integer().and_then(|index| Some((index, self.root[list].get(index)?)));
        let missing = || {
            format!(
                "{self} uses {} {:.20}, which does not exist",
                singular(list),
                self.value.to_string()
            )
        };
        let (index, value) = found.ok_or_else(missing)?;
        Ok(Self { value, list, index, ..self })
    }

    pub fn link(self, key: &str, list: &'static str) -> Result<Option<Self>> {
        self.get(key).map(|index| index.follow(list)).transpose()
    }

    /// Turns what is absent into an error.
    pub fn needs<T>(self, key: &str, value: Option<T>) -> Result<T> {
        Ok(value.ok_or_else(|| format!("{self} has no {key}"))?)
    }

    pub fn required_link(self, key: &str, list: &'static str) -> Result<Self> {
        self.needs(key, self.link(key, list)?)
    }
}

fn singular(list: &str) -> &str {
    if list == "meshes" { "mesh" } else { list.trim_end_matches('s') }
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.list {
            "" => f.write_str("the file"),
            list => write!(f, "{} {}", singular(list), self.index),
        }
    }
}
