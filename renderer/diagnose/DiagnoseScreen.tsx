import type { ReactElement } from "react";

export function DiagnoseScreen(): ReactElement | null {
  return null;
}
