use super::word;

/// A worksheet from lines of cells between `|`. What Rust takes for a number is stored as one.
pub fn sheet_xml(table: &str) -> String {
    let mut xml = String::from("<worksheet><sheetData>");
    for (line, row) in table.lines().zip(1..) {
        xml += &format!("<row r=\"{row}\">");
        for (cell, column) in line.split('|').zip('A'..='Z').filter(|(cell, _)| !cell.is_empty()) {
            xml += &match cell.parse::<f64>() {
                Ok(_) => format!("<c r=\"{column}{row}\"><v>{cell}</v></c>"),
                Err(_) => {
                    format!("<c r=\"{column}{row}\" t=\"inlineStr\"><is><t>{cell}</t></is></c>")
                }
            };
        }
        xml += "</row>";
    }
    xml + "</sheetData></worksheet>"
}

/// A workbook of named worksheets, each given as its XML.
pub fn xlsx(sheets: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id=\"rId{id}\" Type=\"{SCHEMA}/{kind}\" Target=\"{target}\"/>")
    };
    let mut listed = String::new();
    let mut links = String::new();
    let mut members = Vec::new();
    for ((name, xml), id) in sheets.iter().zip(1..) {
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"rId{id}\"/>");
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        members.push((format!("xl/worksheets/sheet{id}.xml"), xml.as_ref().to_vec()));
    }
    let root = link(1, "officeDocument", "xl/workbook.xml");
    let book = format!("<workbook xmlns:r=\"{SCHEMA}\"><sheets>{listed}</sheets></workbook>");
    members.push(("xl/workbook.xml".into(), book.into()));
    for (name, links) in [("_rels/.rels", root), ("xl/_rels/workbook.xml.rels", links)] {
        members.push((name.into(), format!("<Relationships>{links}</Relationships>").into()));
    }
    zip(&members)
}

/// An archive with nothing compressed.
fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    const CHECKSUM: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let mut file = Vec::new();
    let mut directory = Vec::new();
    for (name, bytes) in members {
        let sizes = [CHECKSUM.checksum(bytes) as usize, bytes.len(), bytes.len(), name.len()];
        let about = [&b"\x14\0\0\0\0\0\0\0\x21\0"[..], &sizes.map(word).concat()].concat();
        directory.extend(
            [&b"PK\x01\x02\x14\0"[..], &about, &[0; 10], &word(file.len()), name.as_bytes()]
                .concat(),
        );
        file.extend([&b"PK\x03\x04"[..], &about, name.as_bytes(), bytes].concat());
    }
    let end = [0, members.len() * 0x1_0001, directory.len(), file.len()].map(word).concat();
    [&file[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}
