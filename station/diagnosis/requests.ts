import type { Context } from "../context.ts";

export function diagnosisRequests(context: Context) {
  void context;
  return {};
}
