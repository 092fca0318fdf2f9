//! A bar chart of speed, relative to the best peer in a default build.

use std::fmt::{self, Write};

use crate::measure::{Row, Times, fastest};

const COLORS: [&str; 4] = ["#b8bcc4", "#6f7683", "#e8833a", "#b3480b"];
const WIDTH: usize = 760;
const BAR: usize = 14;
const GROUP: usize = 5 * BAR;
const TOP: usize = 68;
const LEFT: usize = 96;

pub fn draw(rows: &[&Row]) -> Result<String, fmt::Error> {
    let bars = |row: &Row| -> Vec<f64> {
        let baseline: &Times = &fastest(&row.default_peers).1;
        let peers = [baseline, &fastest(&row.native_peers).1].into_iter();
        let ours =
            row.kernels.iter().take_while(|(kernel, _)| kernel.name() == row.kernels[0].0.name());
        peers
            .chain(ours.map(|(_, times)| times))
            .map(|times| times.speedup_over(baseline).median())
            .collect()
    };
    let longest = rows.iter().flat_map(|row| bars(row)).fold(1.0, f64::max);
    let height = TOP + GROUP * rows.len();
    let backend = rows.first().map_or("", |row| row.kernels[0].0.name());

    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="12" y="24" font-size="15">Speed at 8,192 vertices on {backend}; longer is faster</text>"#
    )?;
    let legend = [
        (12, "best peer, default build"),
        (196, "best peer, target-cpu=native"),
        (416, "matlane, default build"),
        (596, "matlane, fused()"),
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
