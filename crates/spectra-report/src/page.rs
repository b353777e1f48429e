use std::fmt::Display;

use spectra_core::{Column, Map};

use crate::drawing::{escaped, map_html};
use crate::{Chart, Error, rounded, rounded_cells};

const MOST_ROWS: usize = 200;

/// A report: one HTML file that fetches nothing from outside.
///
/// It opens with a head of labelled figures and warnings, whenever those were added. Charts, maps
/// and tables follow in the order in which they were added. All text is shown as text, so names
/// from a data file are safe in it.
///
/// ```
/// use spectra_report::{Column, Grid, Map, Page};
///
/// let mut page = Page::new("Tablet 12");
/// page.figure("operator", "A & B").number("mean content (%)", 9.87654321);
/// page.warning("3 pixels are dead");
/// let content = Map::from_fn(Grid::new(8, 8), |row, column| (row + column) as f64);
/// page.map("Content", "Bright is rich.", &content)?;
/// page.table("Lots", &[Column::text("lot", ["a", "b"]), Column::numbers("mass", [1.0, 1.1])]);
///
/// let html = page.to_html();
/// assert!(html.contains("A &amp; B") && html.contains("9.8765<"));
/// # Ok::<(), spectra_report::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    figures: Vec<(String, String)>,
    warnings: Vec<String>,
    /// The HTML of the charts, maps and tables.
    body: String,
}

impl Page {
    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), figures: Vec::new(), warnings: Vec::new(), body: String::new() }
    }

    /// Replaces the title.
    pub fn set_title(&mut self, title: impl Into<String>) -> &mut Self {
        self.title = title.into();
        self
    }

    /// Adds a labelled figure to the head, unless its text is empty.
    pub fn figure(&mut self, label: &str, text: impl Display) -> &mut Self {
        let text = text.to_string();
        if !text.is_empty() {
            self.figures.push((label.into(), text));
        }
        self
    }

    /// Adds a number to the head, to five digits, unless it is missing or not finite.
    pub fn number(&mut self, label: &str, value: impl Into<Option<f64>>) -> &mut Self {
        match value.into().filter(|value| value.is_finite()) {
            Some(value) => self.figure(label, rounded(value, 5)),
            None => self,
        }
    }

    /// Adds a warning to the head.
    pub fn warning(&mut self, warning: impl Display) -> &mut Self {
        self.warnings.push(warning.to_string());
        self
    }

    /// Adds each of a result's warnings to the head.
    pub fn warnings(&mut self, warnings: impl IntoIterator<Item = impl Display>) -> &mut Self {
        self.warnings.extend(warnings.into_iter().map(|warning| warning.to_string()));
        self
    }

    /// Adds a chart with its legend. The caption says how to read it, and may be empty.
    ///
    /// # Errors
    /// As [`Chart::to_svg`].
    pub fn chart(&mut self, title: &str, caption: &str, chart: Chart) -> Result<(), Error> {
        self.picture(title, caption, &chart.html()?);
        Ok(())
    }

    /// Adds a map with its colour range and size, shrunk to 1,024 dots a side if it is larger.
    ///
    /// # Errors
    /// [`Error::EmptyMap`] if it has no pixels.
    pub fn map(&mut self, title: &str, caption: &str, values: &Map) -> Result<(), Error> {
        self.picture(title, caption, &map_html(values)?);
        Ok(())
    }

    /// Adds a table, of which the first 200 rows are shown. Nothing is added if it has no rows.
    pub fn table(&mut self, title: &str, columns: &[Column]) {
        let Some(rows) = columns.iter().map(Column::len).max().filter(|&rows| rows > 0) else {
            return;
        };
        let row = |tag: &str, texts: &mut dyn Iterator<Item = &str>| {
            let cell = |(text, column): (&str, &Column)| {
                let class = if column.as_numbers().is_some() { " class=\"number\"" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", escaped(text))
            };
            format!("<tr>{}</tr>\n", texts.zip(columns).map(cell).collect::<String>())
        };
        let texts: Vec<Vec<String>> = columns.iter().map(rounded_cells).collect();
        let head = row("th", &mut columns.iter().map(Column::name));
        let body: String = (0..rows.min(MOST_ROWS))
            .map(|index| {
                row(
                    "td",
                    &mut texts.iter().map(|cells| cells.get(index).map_or("", String::as_str)),
                )
            })
            .collect();
        let more = if rows > MOST_ROWS {
            format!("<p>The first {MOST_ROWS} of {rows} rows.</p>")
        } else {
            String::new()
        };
        self.body += &format!(
            "<section class=\"table\"><h2>{}</h2><table>\n{head}{body}</table>{more}</section>\n",
            escaped(title)
        );
    }

    /// Adds all of another page but its title.
    ///
    /// The head says nothing twice: a figure is left out if this page has one with its label, and
    /// a warning is left out if one of this page's contains it.
    pub fn append(&mut self, mut other: Self) {
        other.figures.retain(|(label, _)| self.figures.iter().all(|(own, _)| own != label));
        other.warnings.retain(|warning| !self.warnings.iter().any(|own| own.contains(warning)));
        self.figures.append(&mut other.figures);
        self.warnings.append(&mut other.warnings);
        self.body += &other.body;
    }

    /// The whole document.
    pub fn to_html(&self) -> String {
        let title = escaped(&self.title);
        let style = include_str!("style.css");
        let figure = |(label, text): &(String, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escaped(label), escaped(text))
        };
        let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escaped(text));
        let figures: String = self.figures.iter().map(figure).collect();
        let warnings: String = self.warnings.iter().map(warning).collect();
        let body = &self.body;
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n\
             <dl>\n{figures}</dl>\n{warnings}<main>\n{body}</main>\n</html>\n"
        )
    }

    /// Writes the document to a file, which appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::File`] if it cannot be written.
    #[cfg(feature = "files")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        Ok(spectra_io::write_atomically(path, self.to_html().as_bytes())?)
    }

    fn picture(&mut self, title: &str, caption: &str, content: &str) {
        self.body += &format!(
            "<figure><h2>{}</h2>{content}<figcaption>{}</figcaption></figure>\n",
            escaped(title),
            escaped(caption)
        );
    }
}
