import type { ReactElement } from "react";

export function MethodsPanel(): ReactElement | null {
  return null;
}
