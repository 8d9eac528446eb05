import type { ReactElement } from "react";
import { attempt, call, saveFile } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";

export function ExportMenu(): ReactElement {
  return (
    <Button
      kind="primary"
      title="Save the last whole sweep"
      onClick={() => attempt(async () => saveFile(await call("export.touchstone")))}
    >
      Export Touchstone
    </Button>
  );
}
