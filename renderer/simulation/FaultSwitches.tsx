import type { ReactElement } from "react";

export function FaultSwitches(): ReactElement | null {
  return null;
}
