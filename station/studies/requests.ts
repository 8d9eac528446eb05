import type { Context } from "../context.ts";

export function studyRequests(context: Context) {
  void context;
  return {};
}
