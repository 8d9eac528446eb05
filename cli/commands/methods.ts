import type { Command } from "commander";

export function addMethods(program: Command): void {
  void program;
}
