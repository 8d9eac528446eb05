import { join } from "node:path";
import { expect, test } from "./app.ts";
import { startCommand } from "./hosts.ts";

test("instruments are assigned, tested and swept, and a fault pauses the sweep", async ({ launch, home }) => {
  const project = join(home, "rig");
  const simulator = await startCommand(["simulate", "--dut", "short", "--project", project], /ready/);
  const app = await launch(project);
  const { page } = app;
  const part = (name) => page.getByRole("region", { name, exact: true });
  await app.enter("Points", 3);
  await app.show("Instruments");
  await expect(part("Traffic")).toContainText("OUTP?");

  await part("Source").getByRole("button", { name: "Test" }).click();
  await expect(part("Source").getByRole("status")).toContainText("Standwave simulator,Generator");
  await expect(part("Traffic")).toContainText("*IDN?");

  const second = part("Second detector");
  await second.getByLabel("Instrument").selectOption("scpi-analyzer");
  await app.enter("Resource", "TCPIP::127.0.0.1::5025", second);
  await expect(second.getByRole("alert")).toContainText("a raw socket ends in SOCKET");
  await app.enter("Resource", /scpi-analyzer +(\S+)/.exec(simulator.printed)[1], second);
  await expect(second.getByRole("alert")).toHaveCount(0);
  await part("Shifter control").getByText("Settings").click();
  await app.enter("Highest voltage (V)", 7);
  await page.getByRole("button", { name: "Single" }).click();
  await expect(page.getByRole("log")).toContainText("needs 7.5 V, outside the shifter's limits");
  await page.getByRole("button", { name: "Dismiss" }).click();
  await app.enter("Highest voltage (V)", 8);

  await app.single();
  await expect(part("Frequency error")).toContainText(/0\.3[45]\d ppm/);
  expect((await app.drawn("Frequency error")).Found.y[0]).toBeCloseTo(8.2 * 0.35, 1);
  await app.screenshot("instruments");
  await app.expectAccessible();

  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF on");
  await simulator.stop();
  await expect(page.getByRole("alert")).toContainText(/Paused.* at TCPIP::127.0.0.1.*Check its power/);
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF may be on");
  await expect(page.getByRole("button", { name: "Resume" })).toBeVisible();
});

test("the simulated bench has a switch for each fault", async ({ app }) => {
  await app.stop();
  await app.show("Instruments");
  await app.page.getByRole("checkbox", { name: "Line length" }).check();
  await expect(app.page.getByLabel("Line length (mm)")).toHaveValue("2.8");
  await app.screenshot("instruments-simulated");
  await app.expectAccessible();
});
