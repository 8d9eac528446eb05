import type { ReactElement } from "react";

/** Figures that are text already. The first row and the first column are headings. */
export function Table({
  label,
  rows: [headings, ...rows],
}: {
  label: string;
  rows: readonly (readonly string[])[];
}): ReactElement {
  return (
    <table aria-label={label}>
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
    </table>
  );
}
