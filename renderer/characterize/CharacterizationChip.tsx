import type { ReactElement } from "react";

export function CharacterizationChip(): ReactElement | null {
  return null;
}
