import type { ReactElement } from "react";

export function HealthLight(): ReactElement | null {
  return null;
}
