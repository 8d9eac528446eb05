import { type ComponentProps, type ReactElement, useRef } from "react";
import type { ShownCell } from "../../core/formats/shown-table.ts";
import { rowsOf, saveRows } from "../export/save-table.ts";
import { attempt } from "../link/connection.ts";
import { Button } from "./Button.tsx";

/**
 * Shows while the pointer is over its parent or its table. Use it directly for numbers that are not laid out as a
 * table.
 */
export function CsvButton({ label, rows }: { label: string; rows: () => ShownCell[][] }): ReactElement {
  const button = useRef<HTMLButtonElement>(null);
  const holder = (): HTMLElement => button.current!.closest("table") ?? button.current!.parentElement!;
  return (
    <Button
      ref={button}
      className="csv"
      aria-label={`Save ${label} as CSV`}
      title="Save as CSV"
      onClick={() => attempt(() => saveRows(holder(), label, rows()))}
    />
  );
}

interface SavableTableProps extends ComponentProps<"table"> {
  /** Names the table and its file. */
  label: string;
  /** Shows the label above the table. */
  captioned?: boolean;
  /** The CSV file's headings, for a table that shows none. */
  headings?: readonly string[];
}

/**
 * Every table in the window is one of these, so that it can be saved as CSV. Mark a cell that holds a user's own text
 * with `data-verbatim`, so that it is not split into numbers.
 */
export function SavableTable({ label, captioned, headings, children, ...props }: SavableTableProps): ReactElement {
  const table = useRef<HTMLTableElement>(null);
  return (
    // eslint-disable-next-line no-restricted-syntax
    <table ref={table} aria-label={label} {...props}>
      <caption>
        {captioned && label}
        <CsvButton label={label} rows={() => rowsOf(table.current!, headings)} />
      </caption>
      {children}
    </table>
  );
}

/** A table of formatted numbers. The first row and the first column are headings. */
export function Table({
  label,
  rows: [headings, ...rows],
}: {
  label: string;
  rows: readonly (readonly string[])[];
}): ReactElement {
  return (
    <SavableTable label={label}>
      <thead>
        <tr>
          {headings.map((heading, i) =>
            heading ? (
              <th key={i} className={i > 0 ? "number" : undefined}>
                {heading}
              </th>
            ) : (
              <td key={i} />
            ),
          )}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells]) => (
          <tr key={name}>
            <th scope="row">{name}</th>
            {cells.map((cell, i) => (
              <td key={i} className="number">
                {cell.replace(/^-/, "−")}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </SavableTable>
  );
}
