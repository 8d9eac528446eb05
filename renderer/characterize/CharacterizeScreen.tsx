import type { ReactElement } from "react";

export function CharacterizeScreen(): ReactElement | null {
  return null;
}
