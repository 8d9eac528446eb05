// Remote control: off until it is asked for, and never stored, so that no project can switch it on.
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { VERSION } from "../../../core/version.ts";
import { socketResource } from "../../../drivers/loopback.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { errorCode } from "../../ground/disk.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, query } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { RemoteAnalyzer, type AnalyzerServices, type Controls } from "./analyzer.ts";
import { addFixedSettings, addIgnoredSettings } from "./fixed-settings.ts";
import { addFrequencies } from "./frequencies.ts";
import { addLimits } from "./limits.ts";
import { addMarkers } from "./markers.ts";
import { addMeasurements } from "./measurements.ts";
import { addResponse } from "./response.ts";
import { type ScpiServer, serveScpi } from "./server.ts";
import type { RemoteState } from "./state.ts";
import { addStimulus } from "./stimulus.ts";
import { addTrigger } from "./trigger.ts";
import { addWindows } from "./windows.ts";

export function remoteControl(
  { onClose, ...services }: AnalyzerServices & Pick<Services, "onClose">,
  controls: Controls,
  publish: Publish<RemoteState>,
) {
  const { project, bench } = services;
  let state: RemoteState = {};
  let server: ScpiServer | undefined;
  const show = (change: RemoteState): void => publish((state = { ...state, ...change }));
  show({});

  function takeControl(): void {
    if (state.control === "local") throw scpiError("Invalid while in local", "the window has taken control back");
    // With no client connected, nothing would ever release control.
    if (!server?.hasClients()) throw scpiError("Execution error", "the client has gone");
    if (bench.reserved || project.isSwitching)
      throw scpiError("Settings conflict", "the window is busy with the bench; wait for it");
    if (state.control === undefined) show({ control: "remote" });
  }

  /** Ends remote control, and aborts any sweep that a client has started. */
  async function release(): Promise<void> {
    if (state.control !== "remote") return;
    show({ control: undefined });
    await bench.abort();
  }

  async function switchOff(): Promise<void> {
    const closing = server?.close();
    server = undefined;
    await Promise.all([release(), closing]);
    show({ resource: undefined, control: undefined });
  }
  onClose(switchOff);

  async function listen(port: number): Promise<string> {
    await switchOff();
    const analyzer = new RemoteAnalyzer(`Standwave,Standwave,0,${VERSION}`, services, controls, takeControl);
    addStimulus(analyzer);
    addTrigger(analyzer);
    const measurements = addMeasurements(analyzer);
    addWindows(analyzer, measurements);
    const readout = addResponse(analyzer, measurements);
    addFrequencies(analyzer, readout);
    addMarkers(analyzer, readout);
    addLimits(analyzer, measurements);
    addFixedSettings(analyzer);
    addIgnoredSettings(analyzer);
    // IEEE 488.2's answer for no options.
    analyzer.on("*OPT?", () => "0");
    analyzer.on("SYSTem:REMote", takeControl);
    analyzer.on("SYSTem:LOCal", () => release());
    server = await serveScpi(analyzer, port, () => void release()).catch((error: unknown) => {
      const cause = errorCode(error) === "EADDRINUSE" ? "is in use" : "cannot be opened";
      throw new InputError(`port ${port} ${cause}; choose another for remote control`, { cause: error });
    });
    show({ resource: socketResource(server.port) });
    return state.resource!;
  }

  return {
    /**
     * The window's Stop calls this first, so that no script or queued command switches RF on again while someone is at
     * the bench.
     */
    takeBack(): void {
      if (state.control === "remote" || server?.hasBacklog()) show({ control: "local" });
    },
    requests: {
      /** Answers with the resource. Port 0 takes a free one. */
      "remote.listen": query(z.int().min(0).max(65535), listen),
      "remote.off": query(noParams, switchOff),
      /** Lets clients take control again. */
      "remote.allow": query(noParams, () => void (state.control === "local" && show({ control: undefined }))),
    },
  };
}
