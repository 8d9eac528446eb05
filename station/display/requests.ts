import type { Context } from "../context.ts";

export function displayRequests(context: Context) {
  void context;
  return {};
}
