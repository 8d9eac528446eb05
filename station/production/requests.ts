import type { Context } from "../context.ts";

export function productionRequests(context: Context) {
  void context;
  return {};
}
