import { rm } from "node:fs/promises";
import { bundleModules } from "../scripts/bundle.mjs";

export async function setup() {
  await rm("dist/test", { recursive: true, force: true });
  await bundleModules([], "dist/test");
}
