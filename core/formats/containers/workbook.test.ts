import { expect, test } from "vitest";
import { workbookOf, zipOf } from "../../../testing/archives.ts";
import { TooLarge } from "../../errors.ts";
import { unpack } from "./unpack.ts";

const [SHEET, BOOK, LINKS] = ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"];
const ROWS = [
  ["f", "a"],
  [9, 1.5],
];

const opened = (rows, edit) => unpack("book", workbookOf({ Data: rows }, { edit }));
const withSheet = (xml, others = {}) =>
  opened(ROWS, (files) => ({ ...files, [SHEET]: `<worksheet><sheetData>${xml}</sheetData></worksheet>`, ...others }));
const textOf = async (members) => (await members)[0].text;

test("cells and rows need not give their places", async () => {
  const bare = (files) => ({ ...files, [SHEET]: files[SHEET].replace(/ r="\w+"/g, "") });
  expect(await textOf(opened(ROWS, bare))).toBe("f\ta\n9\t1.5");
  const mixed = '<row r="2"><c r="B2"><v>1</v></c><c/><c t="e"><v>#REF!</v></c></row><row><c><v>2</v></c></row>';
  expect(await textOf(withSheet(mixed))).toBe("\t\t\t\n\t1\t\t#REF!\n2\t\t\t");
});

test("a chart on a tab of its own is ignored", async () => {
  const members = await opened(ROWS, (files) => ({
    ...files,
    [BOOK]: files[BOOK].replace("<sheets>", '<sheets><sheet name="Chart1" sheetId="9" r:id="c"/>'),
    [LINKS]: files[LINKS].replace(
      "<Relationship ",
      '<Relationship Id="c" Type="x/chartsheet" Target="chartsheets/sheet1.xml"/>$&',
    ),
    "xl/chartsheets/sheet1.xml": "<chartsheet/>",
  }));
  expect(members).toEqual([{ name: "Data", text: "f\ta\n9\t1.5" }]);
});

test("a text may be inline, in runs, escaped, or in another namespace", async () => {
  const inline = '<x:c t="inlineStr"><x:is><x:r><x:t>a &amp; </x:t></x:r><x:r><x:t>&#181;V</x:t></x:r></x:is></x:c>';
  const shared = { "xl/sharedStrings.xml": "<sst><si><t/></si><si><t>f\n(GHz)</t><rPh><t>ef</t></rPh></si></sst>" };
  expect(await textOf(withSheet(`<row>${inline}<c t='s'><v>1</v></c></row>`, shared))).toBe("a & µV\tf (GHz)");
});

test("a date is not taken for its serial number, and a number with a unit in its format is no date", async () => {
  const formats =
    '<numFmt numFmtId="164" formatCode="d\\.m"/><numFmt numFmtId="165" formatCode="0.0&quot; dBm&quot;"/>';
  const styles = [0, 16, 164, 165, 11].map((id) => `<xf numFmtId="${id}"/>`).join("");
  const cells = [0, 1, 2, 3, 4].map((style) => `<c s="${style}"><v>45330</v></c>`).join("");
  const others = {
    "xl/styles.xml": `<numFmts>${formats}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles}</cellXfs>`,
  };
  const day = "2024-02-08T00:00:00.000Z";
  expect((await textOf(withSheet(`<row>${cells}</row>`, others))).split("\t")).toEqual([
    "45330",
    day,
    day,
    "45330",
    "45330",
  ]);
});

test("the limits are on what a workbook expands to", async () => {
  await expect(opened(Array(10_000).fill(Array(10).fill("x".repeat(30_000))))).rejects.toThrow(TooLarge);
  await expect(withSheet('<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>')).rejects.toThrow(TooLarge);
});

test("a sheet that is cut short is refused", async () => {
  const cut = (files) => ({ ...files, [SHEET]: files[SHEET].replace(/<row r="2".*/, "") });
  await expect(opened(ROWS, cut)).rejects.toThrow(/"Data" is cut short/);
});

test("an archive that is packed in another way says which, and is not called damaged", async () => {
  await expect(unpack("a.zip", zipOf({ "a.csv": "1" }, { method: 12 }))).rejects.toThrow(
    /^"a.csv" is packed with bzip2/,
  );
});
