import type { ReactElement } from "react";

export function ProductionPanel(): ReactElement | null {
  return null;
}
