use spectra_core::{Column, Map};

use super::{Chart, escaped, map};
use crate::console;
use crate::failure::Failure;
use crate::summary::{Summary, cells};

const MOST_ROWS: usize = 200;

/// A report that is being filled. Each figure has a title, and a caption that says how to read it.
pub struct Page {
    html: String,
    tables: Vec<Vec<Column>>,
}

impl Page {
    pub(super) fn new(title: &str, summary: &Summary) -> Self {
        let (title, style) = (escaped(title), include_str!("style.css"));
        let line = |(label, text): &(String, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>\n", escaped(label), escaped(text))
        };
        let lines: String = summary.lines().iter().map(line).collect();
        let warnings: String = console::warnings()
            .iter()
            .map(|warning| format!("<p class=\"warning\">{}</p>\n", escaped(warning)))
            .collect();
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n<dl>\n{lines}</dl>\n{warnings}<main>\n"
        );
        Self { html, tables: summary.tables().to_vec() }
    }

    pub fn chart(&mut self, title: &str, caption: &str, chart: Chart) -> Result<(), Failure> {
        self.figure(title, caption, &chart.html()?);
        Ok(())
    }

    pub fn map(&mut self, title: &str, caption: &str, values: &Map) -> Result<(), Failure> {
        self.figure(title, caption, &map::html(values)?);
        Ok(())
    }

    /// Nothing is added for a table with no rows.
    pub fn table(&mut self, title: &str, columns: &[Column]) {
        let Some(rows) = columns.first().map(Column::len).filter(|&rows| rows > 0) else { return };
        let row = |tag: &str, texts: &mut dyn Iterator<Item = &str>| {
            let cell = |(text, column): (&str, &Column)| {
                let class = if column.as_numbers().is_some() { " class=\"number\"" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", escaped(text))
            };
            format!("<tr>{}</tr>\n", texts.zip(columns).map(cell).collect::<String>())
        };
        let texts: Vec<Vec<String>> = columns.iter().map(cells).collect();
        let head = row("th", &mut columns.iter().map(Column::name));
        let body: String = (0..rows.min(MOST_ROWS))
            .map(|index| row("td", &mut texts.iter().map(|cells| cells[index].as_str())))
            .collect();
        let more = if rows > MOST_ROWS {
            format!("<p>The first {MOST_ROWS} of {rows} rows.</p>")
        } else {
            String::new()
        };
        self.html += &format!(
            "<section class=\"table\"><h2>{}</h2><table>\n{head}{body}</table>{more}</section>\n",
            escaped(title)
        );
    }

    fn figure(&mut self, title: &str, caption: &str, content: &str) {
        self.html += &format!(
            "<figure><h2>{}</h2>{content}<figcaption>{}</figcaption></figure>\n",
            escaped(title),
            escaped(caption)
        );
    }

    /// The page, with the summary's tables at its end.
    pub(super) fn finish(mut self) -> String {
        for columns in std::mem::take(&mut self.tables) {
            self.table("", &columns);
        }
        self.html + "</main>\n</html>\n"
    }
}
