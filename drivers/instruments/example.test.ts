import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { closing, connect, PATIENT } from "../../testing/transports.ts";
import { virtualClock } from "../clock.ts";
import { simulatedRig } from "../simulation/rig.ts";
import { serveSocket } from "../simulation/servers/socket.ts";
import { messageLink } from "./connections.ts";
import * as driver from "./driver.ts";
import * as fields from "./fields.ts";
import * as replies from "./replies.ts";
import * as scpi from "./scpi.ts";

test("the manual's example of a driver reads the simulated power meter", async () => {
  const [, example] = /```ts\nexport ([^]*?)```/.exec(readFileSync("docs/instruments.md", "utf8"));
  const imports = { ...driver, ...fields, ...replies, ...scpi };
  const { code } = transformSync(example, { loader: "ts" });
  const myMeter = new Function(...Object.keys(imports), `${code}; return myMeter;`)(...Object.values(imports));

  const clock = virtualClock();
  const { hardware, devices } = simulatedRig("uhf", clock);
  hardware.output = true;
  const { resource } = await closing(serveSocket(devices["scpi-power-meter"]));
  const services = { clock, timeoutSeconds: PATIENT, openTransport: connect };
  const link = messageLink(myMeter, { resource, settings: {} }, services);
  const { detector } = myMeter.roles;
  const watts = await detector.create(link, fields.resolveValues(detector.fields, {})).read();
  expect(watts / hardware.detectorWatts()).toBeCloseTo(1, 2);
});
