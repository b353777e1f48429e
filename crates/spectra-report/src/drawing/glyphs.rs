//! The few letters that a colour bar needs, so that a picture depends on no font.

pub(super) const WIDTH: usize = 5;
pub(super) const HEIGHT: usize = 7;

/// Each letter's rows from the top, with the leftmost dot in the highest bit.
const GLYPHS: [(char, [u8; HEIGHT]); 15] = [
    ('0', [14, 17, 17, 17, 17, 17, 14]),
    ('1', [4, 12, 20, 4, 4, 4, 31]),
    ('2', [14, 17, 1, 6, 8, 16, 31]),
    ('3', [30, 1, 1, 14, 1, 1, 30]),
    ('4', [2, 6, 10, 18, 31, 2, 2]),
    ('5', [31, 16, 16, 30, 1, 1, 30]),
    ('6', [14, 16, 16, 30, 17, 17, 14]),
    ('7', [31, 1, 2, 2, 4, 4, 4]),
    ('8', [14, 17, 17, 14, 17, 17, 14]),
    ('9', [14, 17, 17, 15, 1, 1, 14]),
    ('.', [0, 0, 0, 0, 0, 0, 4]),
    ('-', [0, 0, 0, 14, 0, 0, 0]),
    ('e', [0, 0, 14, 17, 31, 16, 15]),
    ('m', [0, 0, 30, 21, 21, 21, 21]),
    ('µ', [0, 0, 18, 18, 18, 29, 16]),
];

/// The (row, column) of each dot in a line of text. Any other letter is a space.
pub(super) fn dots(text: &str) -> impl Iterator<Item = (usize, usize)> {
    text.chars().enumerate().flat_map(|(place, letter)| {
        let rows =
            GLYPHS.iter().find(|glyph| glyph.0 == letter).map_or([0; HEIGHT], |glyph| glyph.1);
        let cells = (0..HEIGHT * WIDTH).map(|cell| (cell / WIDTH, cell % WIDTH));
        let set = cells.filter(move |&(row, column)| rows[row] >> (WIDTH - 1 - column) & 1 == 1);
        set.map(move |(row, column)| (row, place * (WIDTH + 1) + column))
    })
}
