//! Printing a matrix as it is written on paper.

use core::fmt::{self, Write};

use super::Mat4;

/// One row to a line, with the columns lined up. A precision applies to every entry.
///
/// ```
/// # use matlane::Mat4;
/// let text = Mat4::from_translation([3.0, -40.0, 5.0]).to_string();
/// assert_eq!(text, "[1 0 0   3]\n[0 1 0 -40]\n[0 0 1   5]\n[0 0 0   1]");
/// ```
impl fmt::Display for Mat4 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precision = f.precision();
        let widths = self.cols.map(|col| {
            col.into_iter().map(|entry| width_of(entry, precision)).max().unwrap_or_default()
        });
        for row in 0..4 {
            f.write_str(if row == 0 { "[" } else { "\n[" })?;
            for (col, width) in widths.into_iter().enumerate() {
                write_entry(f, self[(row, col)], width, precision)?;
                f.write_char(if col == 3 { ']' } else { ' ' })?;
            }
        }
        Ok(())
    }
}

/// The same as `Display`, under the type's name.
impl fmt::Debug for Mat4 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Mat4\n")?;
        fmt::Display::fmt(self, f)
    }
}

fn write_entry(
    out: &mut impl Write,
    entry: f32,
    width: usize,
    precision: Option<usize>,
) -> fmt::Result {
    match precision {
        Some(precision) => write!(out, "{entry:width$.precision$}"),
        None => write!(out, "{entry:width$}"),
    }
}

fn width_of(entry: f32, precision: Option<usize>) -> usize {
    struct Counter(usize);

    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }

    let mut counter = Counter(0);
    write_entry(&mut counter, entry, 0, precision).map_or(0, |()| counter.0)
}
