//! A bar chart of speed, relative to the best library in a default build.

use std::fmt::{self, Write};

use crate::measure::Row;

const COLORS: [&str; 5] = ["#cfd2d8", "#a0a5b0", "#6f7683", "#e8833a", "#b3480b"];
const WIDTH: usize = 760;
const BAR: usize = 14;
const GROUP: usize = 6 * BAR;
const TOP: usize = 68;
const LEFT: usize = 96;

pub fn draw(rows: &[&Row]) -> Result<String, fmt::Error> {
    let bars = |row: &Row| -> [f64; 5] {
        let (baseline, backend) = (row.best_library(), row.kernels[0].kernel.name());
        let ours = |fused: bool| {
            let mut own = row.kernels.iter().filter(|timed| timed.kernel.name() == backend);
            own.find(|timed| timed.kernel.is_fused() == fused).map(|timed| &timed.times)
        };
        [Some(baseline), row.multiversion(), row.native(), ours(false), ours(true)]
            .map(|times| times.map_or(0.0, |times| times.speedup_over(baseline).median()))
    };
    let longest = rows.iter().flat_map(|row| bars(row)).fold(1.0, f64::max);
    let height = TOP + GROUP * rows.len();
    let backend = rows.first().map_or("", |row| row.kernels[0].kernel.name());

    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="12" y="24" font-size="15">Speed at 4,096 vertices on {backend}; longer is faster</text>"#
    )?;
    let legend = [
        (12, "best library"),
        (122, "multiversion loop"),
        (264, "best with target-cpu=native"),
        (474, "matlane"),
        (564, "matlane, fused()"),
    ];
    for ((x, label), color) in legend.into_iter().zip(COLORS) {
        writeln!(svg, r#"<rect x="{x}" y="38" width="12" height="12" fill="{color}"/>"#)?;
        writeln!(svg, r#"<text x="{}" y="48">{label}</text>"#, x + 17)?;
    }
    for (index, row) in rows.iter().enumerate() {
        let top = TOP + index * GROUP;
        writeln!(
            svg,
            r#"<text x="12" y="{}" font-size="13">{}</text>"#,
            top + 2 * BAR + 4,
            row.name
        )?;
        for (slot, (speed, color)) in bars(row).into_iter().zip(COLORS).enumerate() {
            if speed == 0.0 {
                continue;
            }
            let (y, width) =
                (top + slot * BAR, (speed / longest * (WIDTH - LEFT - 56) as f64) as usize);
            writeln!(
                svg,
                r#"<rect x="{LEFT}" y="{y}" width="{width}" height="{}" fill="{color}"/>"#,
                BAR - 2
            )?;
            writeln!(
                svg,
                r#"<text x="{}" y="{}">{speed:.1}x</text>"#,
                LEFT + width + 5,
                y + BAR - 3
            )?;
        }
    }
    writeln!(svg, "</svg>")?;
    Ok(svg)
}
