use std::io::{Cursor, Write};

use pretty_assertions::assert_eq;
use rstest::rstest;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{names, refuses, rows, run};
use crate::support::Folder;

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Styles 1 to 4 are a date, a time, a percentage and `000`.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts><cellXfs>
    <xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;

/// Each sheet is its name, and lines of cells with `|` between them. A cell is text, or its XML after `<c`.
fn xlsx(sheets: &[(&str, &str)], merges: &str) -> Vec<u8> {
    let relation = |id: &str, kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut relations, mut parts) = (String::new(), String::new(), Vec::new());
    for (at, (name, lines)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{at}" r:id="r{at}"/>"#);
        relations += &relation(&format!("r{at}"), "worksheet", &format!("worksheets/{at}.xml"));
        let mut data = String::new();
        for (row, line) in (1..).zip(lines.lines()) {
            data += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
                let text = || format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#);
                data +=
                    &format!(r#"<c r="{column}{row}"{}</c>"#, cell.strip_prefix("<c").map_or_else(text, Into::into));
            }
            data += "</row>";
        }
        let sheet = format!("<worksheet><sheetData>{data}</sheetData><mergeCells>{merges}</mergeCells></worksheet>");
        parts.push((format!("xl/worksheets/{at}.xml"), sheet));
    }
    let root = relation("r", "officeDocument", "xl/workbook.xml");
    parts.extend([
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".to_owned(), format!("<workbook><sheets>{list}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{relations}</Relationships>")),
        ("xl/styles.xml".to_owned(), STYLES.to_owned()),
    ]);
    archive(&parts)
}

/// One sheet with a `given` column, above these rows.
fn ods(rows: &str) -> Vec<u8> {
    let header = "<t:table-row><t:table-cell><x:p>given</x:p></t:table-cell></t:table-row>";
    archive(&[("content.xml".to_owned(), format!(r#"<o:body><t:table t:name="S">{header}{rows}</t:table></o:body>"#))])
}

fn ods_cell(attributes: &str, shown: &str) -> Vec<u8> {
    ods(&format!("<t:table-row><t:table-cell {attributes}><x:p>{shown}</x:p></t:table-cell></t:table-row>"))
}

#[rstest]
#[case("007", "007")]
#[case("<c><v>3</v>", "3")]
#[case("<c><v>1.1000000000000001</v>", "1.1")]
#[case("<c><v>9007199254740991</v>", "9007199254740991")]
#[case("<c><v>1E+300</v>", "1e300")]
#[case("<c><f>1+1</f><v>2</v>", "2")]
#[case("<c><f>0.1+0.2</f><v>0.30000000000000004</v>", "0.3")]
#[case("<c t=\"b\"><v>1</v>", "true")]
#[case("<c s=\"1\"><v>45322</v>", "2024-01-31")]
#[case("<c s=\"1\"><v>45322.5</v>", "2024-01-31T12:00:00")]
#[case("<c s=\"2\"><v>0.3125</v>", "07:30:00")]
#[case("<c s=\"3\"><v>0.5</v>", "0.5")]
#[case("<c s=\"4\"><v>7</v>", "007")]
fn an_xlsx_cell_is_text(#[case] cell: &str, #[case] text: &str) {
    assert_eq!(rows("t.xlsx", xlsx(&[("S", &format!("given\n{cell}"))], "")), [format!("2: {text:?} -> null")]);
}

#[rstest]
#[case("", "a<x:s x:c=\"2\"/><x:span>&lt;b</x:span><x:tab/></x:p><x:p>&#233;", "a  <b\t\né")]
#[case("", "a</x:p><o:annotation><x:p>A comment</x:p></o:annotation><x:p>b", "a\nb")]
#[case(r#"o:value-type="float" o:value="1234.5""#, "1.234,50", "1234.5")]
#[case(r#"o:value-type="float" o:value="7""#, "007", "007")]
#[case(r#"t:formula="of:=1/3" o:value-type="float" o:value="0.3333333333333333""#, "0.33", "0.333333333333333")]
#[case(r#"o:value-type="boolean" o:boolean-value="true""#, "WAHR", "true")]
#[case(r#"t:formula="of:=TRUE()" o:value-type="float" o:value="1""#, "TRUE", "true")]
#[case(r#"o:value-type="date" o:date-value="2024-01-31""#, "31.01.24", "2024-01-31")]
#[case(r#"o:value-type="time" o:time-value="PT07H30M00S""#, "7:30", "07:30:00")]
fn an_ods_cell_is_text(#[case] attributes: &str, #[case] shown: &str, #[case] text: &str) {
    assert_eq!(rows("t.ods", ods_cell(attributes, shown)), [format!("2: {text:?} -> null")]);
}

#[rstest]
#[case("<c t=\"e\"><f>1/0</f><v>#DIV/0!</v>", "the cell B3 holds the error #DIV/0!")]
#[case("<c><f>1+1</f><v></v>", "the cell B3 holds a formula that was never calculated")]
#[case("<c><v>1.23456789012346E+19</v>", "the cell B3 holds 1.23456789012346e19, as a spreadsheet keeps only 15")]
#[case("b|c", "this row has an extra cell, `c`")]
fn a_cell_with_no_sure_value_is_refused(#[case] cell: &str, #[case] message: &str) {
    let workbook = xlsx(&[("Sums", &format!("given|expected\n\na|{cell}"))], "");
    refuses("t.xlsx", workbook, &format!(":3: in the sheet `Sums`: {message}"));
}

#[test]
fn so_is_one_in_ods() {
    let error = ods_cell(r#"o:value-type="string" c:value-type="error""#, "#N/A");
    refuses("t.ods", error, ":2: in the sheet `S`: the cell A2 holds the error #N/A");
    let formula = r#"<t:table-row><t:table-cell t:formula="of:=1"/></t:table-row>"#;
    refuses("t.ods", ods(formula), ":2: in the sheet `S`: the cell A2 holds a formula");
}

#[test]
fn a_formula_may_give_empty_text() {
    let cells =
        [r#"<t:table-cell t:formula="of:=B1"><x:p/></t:table-cell>"#, "<t:table-cell><x:p>a</x:p></t:table-cell>"];
    assert_eq!(names("t.ods", ods(&cells.map(|cell| format!("<t:table-row>{cell}</t:table-row>")).concat())), ["t::a"]);
}

#[test]
fn each_sheet_is_a_table_but_for_notes() {
    let (table, notes) = ("given|expected\na|b", "Read me\n<c t=\"e\"><v>#REF!</v>");
    assert_eq!(names("t.xlsx", xlsx(&[("Notes", notes), ("One", table), ("Empty", "")], "")), ["t::a"]);
    assert_eq!(names("t.xlsx", xlsx(&[("One", table), ("Two", table)], "")), ["t/One::a", "t/Two::a"]);
    assert_eq!(names("t.xlsx", xlsx(&[("Trial", "a|b\n1|2")], "")), ["t::a=1,b=2"]);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_sheet_may_have_a_title_keys_margins_and_merged_cells() {
    let sheet =
        "|Echoes\n|# command:|[\"printf\", \"%.1s\", \"{given}\"]\n\n|#|Given|Expected\n|1|ab|a\n|2|ac\n\n|3|b|b";
    let folder = Folder::with(&[]);
    folder.write("cases/t.XLSX", xlsx(&[("S", sheet)], r#"<mergeCell ref="D5:D6"/>"#));
    folder.write("cases/data.xlsx", xlsx(&[("S", "a|b\n1|2")], ""));
    folder.playtable(&["run"]).exits(0).says("3 passed");
}

#[test]
fn repeats_are_written_out_up_to_the_limit() {
    let repeated = |rows: u64, columns: u64, text: &str| {
        let cell = format!(r#"<t:table-cell t:number-columns-repeated="{columns}">{text}</t:table-cell>"#);
        format!(r#"<t:table-row t:number-rows-repeated="{rows}">{cell}</t:table-row>"#)
    };
    let sheet = [repeated(3, 16_384, ""), repeated(2, 1, "<x:p>a</x:p>"), repeated(1_000_000, 16_384, "")];
    assert_eq!(rows("t.ods", ods(&sheet.concat())), [r#"5: "a" -> null"#, r#"6: "a" -> null"#]);
    for sheet in [repeated(1_000_000, 16_384, "<x:p>a</x:p>"), repeated(u64::MAX / 2, 1, "") + &sheet[1]] {
        run("t.ods", ods(&sheet)).exits(2).says("PLAYTABLE_MAX_WORKBOOK_SIZE");
    }
}

#[test]
fn a_workbook_is_measured_unpacked() {
    let folder = Folder::with(&[]);
    folder.write("t.xlsx", xlsx(&[("S", "given\na")], &" ".repeat(100_000)));
    folder
        .playtable_capped("PLAYTABLE_MAX_WORKBOOK_SIZE=50000", &["run", "t.xlsx", "--", "true"])
        .exits(2)
        .says("t.xlsx: unpacked, the workbook is larger than the limit of 50000");
}

#[test]
fn a_workbook_is_not_blessed_and_the_value_is_printed() {
    let (folder, workbook) = (Folder::with(&[]), xlsx(&[("S", "given|expected\nnew|old")], ""));
    folder.write("t.xlsx", &workbook);
    let ran = folder.playtable(&["run", "t.xlsx", "--bless", "--", "echo", "{given}"]);
    ran.exits(1).says("not blessed: a workbook is never rewritten").says("the result to paste:\n  │ new\n");
    assert_eq!(std::fs::read(folder.path("t.xlsx")).unwrap(), workbook);
}
