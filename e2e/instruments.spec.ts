import { connect } from "node:net";
import { join } from "node:path";
import { idleProject } from "../testing/idle-project.ts";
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
  await app.enter("Highest voltage (V)", "8000 mV");
  await expect(page.getByRole("log")).toBeEmpty();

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
  await expect(page.getByRole("log")).toContainText("RF may still be on");
  await app.screenshot("instruments-paused");

  await app.press("Single");
  await expect(page.getByRole("dialog")).toContainText("End the sweep?");
  await app.press("Keep it");
  const resource = await part("Source").getByLabel("Resource").inputValue();
  await app.enter("Resource", resource.replace("TCPIP::", "TCPIP0::"), part("Source"));
  await expect(part("Source").getByLabel("Resource")).toHaveAttribute("data-settled", "true");

  const restarted = await startCommand(["simulate", "--dut", "short", "--project", project], /ready/);
  await app.press("Resume");
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF on");
  await app.stop();
  await expect(page.getByRole("log")).toBeEmpty();
  await restarted.stop();
});

test("the simulated bench has a switch for each fault; a serial multimeter has a handshake and a device clear, which are kept", async ({
  launch,
  home,
}) => {
  const app = await launch(idleProject(home));
  await app.show("Instruments");
  await app.page.getByRole("checkbox", { name: "Line length" }).check();
  await expect(app.page.getByLabel("Line length (mm)")).toHaveValue("2.8");
  await app.screenshot("instruments-simulated");
  await app.expectAccessible();

  await app.page.getByLabel("Measure with").selectOption("instruments");
  const detector = app.page.getByRole("region", { name: "Detector", exact: true });
  await detector.getByLabel("Instrument").selectOption("scpi-dmm");
  await app.enter("Resource", "ASRL3::INSTR", detector);
  await detector.getByText("Settings").click();
  await expect(detector.getByLabel("Device clear")).toBeChecked();
  await expect(detector.getByLabel("DTR/DSR handshake")).toBeChecked();
  await app.screenshot("instruments-serial");
  await detector.getByLabel("DTR/DSR handshake").click();
  const frame = detector.getByLabel("Data, parity and stop bits");
  await frame.selectOption("7E2");
  // It shows a choice once the station has taken it.
  await expect(frame).toHaveValue("7E2");
  await app.page.reload();
  await app.show("Instruments");
  await detector.getByText("Settings").click();
  await expect(frame).toHaveValue("7E2");
  await expect(detector.getByLabel("DTR/DSR handshake")).not.toBeChecked();
});

test("a budget bench from elsewhere: its commands are allowed, it is brought up, and a sweep by hand is stopped and resumed", async ({
  launch,
  home,
}) => {
  const project = join(home, "rig");
  const parts = ["--preset", "uhf", "--source", "custom", "--shifter", "by-hand", "--detector", "tinysa"];
  const elsewhere = { STANDWAVE_HOME: join(home, "elsewhere") };
  const simulator = await startCommand(
    ["simulate", "--dut", "short", "--project", project, ...parts],
    /ready/,
    elsewhere,
  );
  const app = await launch(project);
  const { page } = app;
  await app.enter("Points", 3);
  await app.show("Instruments");
  await expect(page.getByRole("region", { name: "Commands to allow" })).toContainText("F {kHz:3}");
  await expect(page.getByRole("region", { name: "Traffic" })).not.toContainText("ID");
  await app.screenshot("instruments-commands");
  await app.expectAccessible();
  await app.press("Allow these commands");

  await app.press("Watch the detector");
  await expect(page.getByRole("alert")).toContainText("Set the phase shifter to 0.5");
  await app.press("Continue");
  await expect(page.getByLabel("Reading", { exact: true })).toHaveText(/^−[12]\d.* dBm$/);
  await app.enter("Power (dBm)", -20);
  await expect(page.getByLabel("Reading", { exact: true })).toHaveText(/^−[34]\d.* dBm$/);
  await app.screenshot("bring-up");
  await app.press("Stop watching");

  await app.show("Measure");
  const setByHand = async (from, to) => {
    for (let control = from; control <= to; control += 0.5) {
      await expect(page.getByRole("alert")).toContainText(`Set the phase shifter to ${control}. Approach`);
      await page.keyboard.press("Enter");
    }
  };
  await app.press("Single");
  await setByHand(0.5, 1.5);
  await expect(page.getByRole("alert")).toContainText("Set the phase shifter to 2. Approach");
  await app.stop();

  // Single asks before it starts over.
  await app.press("Single");
  await expect(page.getByRole("dialog")).toContainText("stopped after 9 of 27 readings");
  await app.screenshot("question");
  await app.expectAccessible();
  await app.press("Go on");
  await setByHand(2, 4.5);
  await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 1);
  await expect(page.getByRole("status", { name: "Limit test" })).toContainText("Sweep 1");
  await app.press("Sweeps");
  await expect(page.getByRole("dialog")).toContainText("1 to 1 of 1 sweep");
  await app.quit();
  await simulator.stop();
});

test("the window shows that it is under remote control, and takes control back", async ({ launch, home }) => {
  const app = await launch(idleProject(home));
  const { page } = app;
  await app.show("Instruments");
  await app.enter("Port", 0);
  await page.getByLabel("Take SCPI commands").check();
  const [, port] = /::(\d+)::SOCKET/.exec(await page.getByText(/::SOCKET/).textContent());
  const client = connect(Number(port), "127.0.0.1").on("error", () => {});
  client.write("SENS:SWE:POIN 401;:INIT:CONT ON\n");
  await expect(page.getByText("Under remote control.")).toBeVisible();
  await app.show("Measure");
  await expect(page.getByLabel("Points")).toHaveValue("401");
  await app.press("Single");
  await expect(page.getByRole("log")).toContainText("take control back first");
  await app.screenshot("remote");
  await app.press("Take control back");
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF off");
  await app.enter("Points", 3);
  await app.single();
  client.destroy();
});
