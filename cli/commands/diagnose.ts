import type { Command } from "commander";

export function addDiagnose(program: Command): void {
  void program;
}
