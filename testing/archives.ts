// Zip archives and workbooks, written from PKWARE's APPNOTE and ECMA-376, and not by the libraries that read them.
import { crc32, deflateRawSync } from "node:zlib";

function record(signature, ...fields) {
  return Buffer.concat(
    [[4, signature], ...fields].map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** `files` maps a name to its content. `claimed` and `method` give the size and the packing that it states for each. */
export function zipOf(files, { claimed = (size) => size, method = 8 } = {}) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(files)) {
    const [title, plain] = [Buffer.from(name), Buffer.from(content)];
    const packed = deflateRawSync(plain, { level: 1 });
    const shared = [
      [2, 20],
      [2, 0x800],
      [2, method],
      [4, 0x210000],
      [4, crc32(plain)],
      [4, packed.length],
      [4, claimed(plain.length)],
      [2, title.length],
      [2, 0],
    ];
    bodies.push(Buffer.concat([record(0x04034b50, ...shared), title, packed]));
    directory.push(Buffer.concat([record(0x02014b50, [2, 20], ...shared, [6, 0], [4, 0], [4, offset]), title]));
    offset += bodies.at(-1).length;
  }
  const [count, listing] = [directory.length, Buffer.concat(directory)];
  return Buffer.concat([
    ...bodies,
    listing,
    record(0x06054b50, [4, 0], [2, count], [2, count], [4, listing.length], [4, offset], [2, 0]),
  ]);
}

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/**
 * `sheets` maps a name to rows of up to 26 cells. As Excel does, it keeps its texts in a shared table. A cell may be
 * `{ formula, value, type }`. `edit` may change the archive's files before they are packed.
 */
export function workbookOf(sheets, { calculateOnLoad = false, edit = (files) => files } = {}) {
  const texts = new Map();
  const textNumber = (text) => (texts.has(text) ? texts : texts.set(text, texts.size)).get(text);
  const cell = (value, place) =>
    value === ""
      ? ""
      : typeof value === "number"
        ? `<c r="${place}"><v>${value}</v></c>`
        : value.formula
          ? `<c r="${place}" t="${value.type ?? "n"}"><f>${value.formula}</f>${"value" in value ? `<v>${value.value}</v>` : ""}</c>`
          : `<c r="${place}" t="s"><v>${textNumber(value)}</v></c>`;
  const row = (cells, i) =>
    `<row r="${i + 1}">${cells.map((value, j) => cell(value, String.fromCharCode(65 + j) + (i + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const parts = names.map((name, i) => [
    `xl/worksheets/sheet${i + 1}.xml`,
    `<worksheet xmlns="${MAIN}"><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
  ]);
  const links = names.map(
    (_, i) => `<Relationship Id="r${i}" Type="${RELATIONS}/worksheet" Target="worksheets/sheet${i + 1}.xml"/>`,
  );
  return zipOf(
    edit({
      "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join("")}</sheets>${calculateOnLoad ? '<calcPr fullCalcOnLoad="1"/>' : ""}</workbook>`,
      "xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${links.join("")}<Relationship Id="s" Type="${RELATIONS}/sharedStrings" Target="sharedStrings.xml"/></Relationships>`,
      "xl/sharedStrings.xml": `<sst xmlns="${MAIN}">${[...texts.keys()].map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
      ...Object.fromEntries(parts),
    }),
  );
}
