import { type ReactElement, useState } from "react";
import { comparisonTable } from "../../core/methods/comparison.ts";
import type { Upload } from "../../station/api.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { FileButton } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { Table } from "../ui/Table.tsx";
import { sentence } from "../ui/text.ts";

export function Compare(): ReactElement {
  const [reference, setReference] = useState<Upload>();
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { value, problem } = useFollowing(
    async () => reference && call("methods.compare", reference),
    [reference, sweep],
    500,
  );
  const rows = sweep !== undefined && value && comparisonTable(value);
  return (
    <>
      <p className="muted">
        The last sweep&apos;s errors against {reference?.name ?? "the same device on a trusted VNA"}.
      </p>
      <FileButton onFiles={async ([file]) => setReference(file)}>Choose the reference…</FileButton>
      {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
      {rows && <Table label="Errors" rows={rows[0].map((_, column) => rows.map((row) => row[column]))} />}
    </>
  );
}
