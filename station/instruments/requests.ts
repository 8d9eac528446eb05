import type { Context } from "../context.ts";

export function instrumentRequests(context: Context) {
  void context;
  return {};
}
