import type { Context } from "../context.ts";

export function methodRequests(context: Context) {
  void context;
  return {};
}
