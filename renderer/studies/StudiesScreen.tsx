import type { ReactElement } from "react";

export function StudiesScreen(): ReactElement | null {
  return null;
}
