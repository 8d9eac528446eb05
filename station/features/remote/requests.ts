// Remote control: off until it is asked for, and never stored, so that no project can switch it on.
import { z } from "zod";
import { InputError } from "../../../core/errors.ts";
import { VERSION } from "../../../core/version.ts";
import { type LoopbackServer, socketResource } from "../../../drivers/loopback.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { errorCode } from "../../ground/disk.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, query } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { Analyzer, type Controls } from "./analyzer.ts";
import { addLimits } from "./limits.ts";
import { addMarkers } from "./markers.ts";
import { addResponse } from "./response.ts";
import { serveScpi } from "./server.ts";
import type { RemoteState } from "./state.ts";
import { addStimulus } from "./stimulus.ts";

export function remoteControl(
  { onClose }: Pick<Services, "onClose">,
  controls: Controls,
  publish: Publish<RemoteState>,
) {
  let state: RemoteState = {};
  let listening: { server: LoopbackServer; analyzer: Analyzer } | undefined;
  const show = (change: RemoteState): void => publish((state = { ...state, ...change }));
  show({});

  function takeControl(): void {
    if (state.control === "local") throw scpiError("Invalid while in local", "the window has taken control back");
    if (state.control === undefined) show({ control: "remote" });
  }

  /** Whatever a client has started ends with its control. */
  async function release(control?: "local"): Promise<void> {
    const held = state.control === "remote";
    if (held || control) show({ control });
    if (held) await controls.stop();
  }

  async function switchOff(): Promise<void> {
    const { server } = listening ?? {};
    listening = undefined;
    await Promise.all([release(), server?.close()]);
    show({ resource: undefined, control: undefined });
  }
  onClose(switchOff);

  async function listen(port: number): Promise<string> {
    await switchOff();
    const analyzer = new Analyzer(`Standwave,Standwave,0,${VERSION}`, controls, takeControl);
    addStimulus(analyzer);
    const readout = addResponse(analyzer);
    addMarkers(analyzer, readout);
    addLimits(analyzer, readout);
    analyzer.on("SYSTem:REMote", takeControl);
    analyzer.on("SYSTem:LOCal", () => release());
    const server = await serveScpi(analyzer, port, () => void release()).catch((error: unknown) => {
      const cause = errorCode(error) === "EADDRINUSE" ? "is in use" : "cannot be opened";
      throw new InputError(`port ${port} ${cause}; choose another for remote control`, { cause: error });
    });
    listening = { server, analyzer };
    show({ resource: socketResource(server.port) });
    return state.resource!;
  }

  return {
    /** A script cannot press Resume, so an instrument's fault ends its sweep and goes to the error queue. */
    benchPaused(fault: string): void {
      if (state.control !== "remote") return;
      listening?.analyzer.status.report(scpiError("Hardware error", fault));
      void listening?.analyzer.abort();
    },
    /** The window's Stop does this too, so that no script switches RF on again under someone's hands. */
    takeBack: (): Promise<void> | undefined => (state.control === "remote" ? release("local") : undefined),
    requests: {
      /** Answers with the resource. Port 0 takes a free one. */
      "remote.listen": query(z.int().min(0).max(65535), listen),
      "remote.off": query(noParams, switchOff),
      /** Lets clients take control again. */
      "remote.allow": query(noParams, () => void (state.control === "local" && show({ control: undefined }))),
    },
  };
}
