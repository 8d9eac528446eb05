import type { Context } from "../context.ts";

export function wizardRequests(context: Context) {
  void context;
  return {};
}
