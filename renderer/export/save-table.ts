// Any table of the window as CSV, read from the page, so that the file holds what is shown.
import { writeSheetWithOrigin } from "../../core/formats/csv/write.ts";
import { type ShownCell, spreadsheetRows } from "../../core/formats/shown-table.ts";
import { saveFile } from "../link/connection.ts";
import { fileNameFor, originOf } from "./origin.ts";

/** A node's visible text. A field gives its value, and a block element begins a new line. */
function textIn(node: Node): string {
  if (!(node instanceof HTMLElement)) return node instanceof Text ? node.data : "";
  if (node.matches(".button, .unseen, .complaint, datalist, [hidden], [aria-hidden=true]")) return "";
  if (node instanceof HTMLSelectElement) return node.selectedOptions[0]?.text ?? "";
  if (node instanceof HTMLInputElement)
    return node.type === "checkbox" || node.type === "radio" ? (node.checked ? "yes" : "no") : node.value;
  const text = [...node.childNodes].map(textIn).join("");
  return getComputedStyle(node).display.startsWith("inline") ? text : `\n${text}\n`;
}

function cellOf(cell: HTMLTableCellElement): ShownCell {
  const lines = textIn(cell)
    .split("\n")
    .map((line) => line.replace(/\s+/g, " ").trim());
  const text = lines.filter(Boolean).join("; ");
  return cell.dataset.verbatim === undefined ? text : { verbatim: text };
}

const cellsOf = ({ cells }: HTMLTableRowElement): ShownCell[] =>
  [...cells].flatMap((cell) => [cellOf(cell), ...Array<string>(cell.colSpan - 1).fill("")]);

/** A row with one wide cell of text is a remark on the row above it. */
export function rowsOf(table: HTMLTableElement, given?: readonly string[]): ShownCell[][] {
  const head = table.tHead?.rows[table.tHead.rows.length - 1];
  const headings = given ?? (head ? cellsOf(head) : []);
  const rows: { cells: ShownCell[]; remarks: string[] }[] = [];
  for (const row of table.rows) {
    const filled = [...row.cells].filter((cell) => textIn(cell).trim() !== "");
    const isBlankForm = row.querySelector("input") && filled.every(({ tagName }) => tagName === "TH");
    if (filled.length === 0 || isBlankForm || (row.parentElement === table.tHead && !given)) continue;
    const isRemark = filled.length === 1 && filled[0].colSpan > 1 && filled[0].tagName === "TD";
    if (isRemark && rows.length > 0) rows.at(-1)!.remarks.push(textIn(filled[0]).trim());
    else rows.push({ cells: cellsOf(row), remarks: [] });
  }
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), headings.length);
  const padded = (cells: readonly ShownCell[]): ShownCell[] => Array.from({ length: width }, (_, i) => cells[i] ?? "");
  return [
    [...padded(headings), ...(rows.length > 0 ? ["Remark"] : [])],
    ...rows.map(({ cells, remarks }) => [...padded(cells), { verbatim: remarks.join("; ") }]),
  ];
}

/** `element` shows the rows, of which the first is the headings. */
export async function saveRows(element: HTMLElement, label: string, rows: readonly ShownCell[][]): Promise<void> {
  const origin = originOf(element, label);
  const content = writeSheetWithOrigin(spreadsheetRows(rows), [...origin.lines, element.title].filter(Boolean));
  await saveFile({ name: fileNameFor(label, origin, "csv"), content });
}
