import type { ReactElement } from "react";

export function InstrumentsScreen(): ReactElement | null {
  return null;
}
