// Reads S-parameters from a file of any format, which is recognized by its content.
import { counted, InputError, type Warn } from "../../errors.ts";
import { parameter } from "../../network/network.ts";
import { lacksPhase } from "../../network/phase.ts";
import type { Trace } from "../../network/trace.ts";
import type { FileLoad } from "../../standards/load.ts";
import { findHeading } from "../csv/find-heading.ts";
import { readFlags } from "../flags.ts";
import type { FileOptions } from "../options.ts";
import { isScanTable } from "../scan/table.ts";
import type { TextFile } from "../text.ts";
import { hasHeader } from "../touchstone/loose.ts";
import { portsInName, readTouchstone } from "../touchstone/read.ts";
import { notRead } from "../unread.ts";
import { isCiti, readCiti } from "./citi.ts";
import { isMdif, readMdif } from "./mdif.ts";
import type { FileNetwork } from "./parameters.ts";
import { isRigol, readRigol } from "./rigol.ts";
import { readTraceTable, traceTable } from "./table.ts";

type NetworkFormat = "Touchstone" | "CITIfile" | "MDIF" | "Rigol" | "a table";

/** The file's name matters only for a Touchstone file with no option line. */
export function networkFormat({ name, text }: TextFile, options: FileOptions = {}): NetworkFormat | undefined {
  if (isCiti(text)) return "CITIfile";
  if (isMdif(text)) return "MDIF";
  if (isRigol(text)) return "Rigol";
  if (hasHeader(text)) return "Touchstone";
  if (findHeading(text, traceTable(options))) return "a table";
  return portsInName(name) === undefined ? undefined : "Touchstone";
}

/** A CITIfile or an MDIF file may hold several networks, one for each state. */
export function readNetworks(file: TextFile, warn: Warn, options: FileOptions = {}): FileNetwork[] {
  const { name, text } = file;
  switch (networkFormat(file, options)) {
    case "CITIfile":
      return readCiti(text);
    case "MDIF":
      return readMdif(text, warn);
    case "Rigol":
      return [readRigol(text)];
    case "a table":
      if (isScanTable(text))
        throw new InputError("this is a scan of many positions; open it on the Scan screen, or with standwave image");
      return [readTraceTable(text, warn, options)];
    case "Touchstone":
      return [readTouchstone(text, name, warn)];
    default:
      throw notRead(text, "S-parameters");
  }
}

export function readOneNetwork(file: TextFile, warn: Warn, options?: FileOptions): FileNetwork {
  const networks = readNetworks(file, warn, options);
  if (networks.length > 1)
    throw new InputError(`this file holds ${networks.length} sweeps, and one is needed here; save each on its own`);
  return networks[0];
}

/**
 * Refuses a network with another number of ports, or one that lacks a `needed` parameter such as `S21`. By default all
 * are needed.
 */
export function requirePorts(network: FileNetwork, ports: number, needed?: readonly string[]): FileNetwork {
  if (network.ports !== ports)
    throw new InputError(
      `this file has ${counted(network.ports, "port")}, and a ${ports}-port (.s${ports}p) is needed here`,
    );
  const { only } = network;
  if (only && !needed?.every((name) => only.includes(name)))
    throw new InputError(`this file holds only ${only.join(", ")}; save ${needed?.join(", ") ?? "every S-parameter"}`);
  return network;
}

export interface TraceFile extends FileLoad {
  gamma: Trace & { quality: Uint8Array };
  /** The comment lines above the data. */
  header: string[];
}

/** Reads one port's reflection, with its quality flags if Standwave wrote the file. */
export function readTrace(file: TextFile, warn: Warn, options: FileOptions = {}): TraceFile {
  const network = readOneNetwork(file, warn, options);
  const port = portOf(network, warn, options);
  const quality = network.quality ?? readFlags(file.text, network.frequencies.length);
  const gamma = { ...parameter(network, port, port), quality };
  if (lacksPhase(gamma) && networkFormat(file, options) === "a table")
    warn("its phase is zero at every point, so it seems to hold magnitudes alone");
  const { referenceOhms, unreferenced, comments } = network;
  return {
    kind: "file",
    name: file.name,
    gamma,
    referenceOhms: referenceOhms[port - 1],
    unreferenced,
    header: comments,
    covariance: network.covariances?.[port - 1],
  };
}

function portOf(network: FileNetwork, warn: Warn, { tracePort }: FileOptions): number {
  const { ports, only } = network;
  const held = Array.from({ length: ports }, (_, i) => i + 1).filter(
    (port) => only?.includes(`S${port}${port}`) ?? true,
  );
  if (held.length === 0) throw new InputError(`this file holds ${only!.join(", ")}, and no reflection; save S11`);
  if (ports === 1) return 1;
  if (tracePort !== undefined) {
    if (!held.includes(tracePort)) throw new InputError(`this file holds no S${tracePort}${tracePort}`);
    return tracePort;
  }
  // A one-port analyzer that writes .s2p fills the rest with zeros, or with some other constant.
  const measured = held.filter((port) => {
    const { re, im } = parameter(network, port, port);
    return re.some((value, point) => value !== re[0] || im[point] !== im[0]) || Math.hypot(re[0], im[0]) > 1e-4;
  });
  if (ports > 2 && measured.length > 1)
    throw new InputError(
      `this file has ${ports} ports, and a 1-port (.s1p) is needed here; choose a reflection with --trace-port`,
    );
  const [port = held[0]] = measured;
  warn(
    `S${port}${port} of its ${ports} ports is taken as the trace${measured.length > 1 ? "; --trace-port chooses another" : ""}`,
  );
  return port;
}
