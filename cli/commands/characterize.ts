import type { Command } from "commander";

export function addCharacterize(program: Command): void {
  void program;
}
