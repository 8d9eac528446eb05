import type { Command } from "commander";
import { RF_DANGER } from "../../core/errors.ts";
import { wholeNumber } from "../options.ts";
import { example, ExitStatus, interrupted, warn } from "../terminal.ts";

interface ServeOptions {
  project?: string;
  port: number;
  scpiPort?: number;
}

export function addServe(program: Command): void {
  program
    .command("serve")
    .description("host the app for a browser on this computer")
    .option("--project <DIR>", "the project to open; the default is the last one")
    .option("--port <N>", "the loopback port; 0 takes a free one", wholeNumber(0, 65535), 0)
    .option("--scpi-port <N>", "take SCPI commands on this loopback port; 0 takes a free one", wholeNumber(0, 65535))
    .addHelpText("after", example("standwave serve --port 8510"))
    .action(serve);
}

async function serve({ project, port, scpiPort }: ServeOptions): Promise<void> {
  const [{ openStation }, { startServer }] = await Promise.all([
    import("../../station/station.ts"),
    import("../server.ts"),
  ]);
  const stop = interrupted();
  const station = await openStation({ projectFolder: project, browser: true });
  try {
    const resource = scpiPort === undefined ? undefined : await station.call("remote.listen", scpiPort);
    const server = await startServer(station, port);
    // A warning that RF may still be on goes to the terminal too, since every tab may have closed.
    station.subscribe((event) => event.type === "notice" && event.message.startsWith(RF_DANGER) && warn(event.message));
    await station.welcome();
    console.log(`Standwave is at ${server.url}`);
    if (resource) console.log(`Remote control is at ${resource}`);
    console.error("Open that address in a browser. Ctrl-C stops it.");
    await stop;
    await server.close();
  } finally {
    if (await station.close()) process.exitCode = ExitStatus.failed;
  }
}
