// Finding the installed VISA library, and its resource manager.
import { messageOf } from "../../core/errors.ts";
import { cString, loadLibrary, type NativeLibrary } from "./native.ts";
import { TransportError, type TransportFault } from "./transport.ts";

// Handles are 32 bits everywhere, but an attribute's value is as wide as a pointer.
const FUNCTIONS = {
  viOpenDefaultRM: "void *manager",
  viFindRsrc: "uint32_t manager, const char *pattern, void *list, void *count, void *name",
  viFindNext: "uint32_t list, void *name",
  viOpen: "uint32_t manager, const char *name, uint32_t mode, uint32_t timeout, void *session",
  viClose: "uint32_t handle",
  viClear: "uint32_t session",
  viWrite: "uint32_t session, void *bytes, uint32_t count, void *written",
  viRead: "uint32_t session, void *bytes, uint32_t count, void *read",
  viGetAttribute: "uint32_t session, uint32_t attribute, void *value",
  viSetAttribute: "uint32_t session, uint32_t attribute, uintptr_t value",
  viStatusDesc: "uint32_t handle, int32_t status, void *text",
};

const USUAL_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  win32: ["visa64.dll", "visa32.dll", "nivisa64.dll", "ktvisa32.dll", "RsVisa32.dll"],
  darwin: ["/Library/Frameworks/VISA.framework/VISA", "/Library/Frameworks/RsVisa.framework/RsVisa"],
  linux: ["libvisa.so", "libvisa.so.0", "libvisa.so.7", "libiovisa.so", "librsvisa.so"],
};

export const TEXT_BYTES = 256;
export const VI_ERROR_TMO = 0xbfff0015 | 0;
const VI_ERROR_RSRC_NFOUND = 0xbfff0011 | 0;

const FAILURES: Record<number, [TransportFault, string]> = {
  0xbfff000f: ["disconnected", "close the other program that has locked it"],
  0xbfff0011: ["disconnected", "check the address, the cable and the power"],
  0xbfff0012: ["unavailable", "check the resource string"],
  0xbfff0015: ["timeout", "check that the instrument is not busy"],
  0xbfff005f: ["disconnected", "check the GPIB address, the cable and the power"],
  0xbfff009e: ["unavailable", "set the VISA library to your vendor's own, such as ktvisa32.dll"],
};

interface Visa extends Omit<NativeLibrary<keyof typeof FUNCTIONS>, "release"> {
  readonly manager: number;
  /** Throws if `status` is a failure. */
  check(status: number, subject: string): Promise<void>;
  /** Closes the resource manager, and every session that it opened. */
  close(): Promise<void>;
}

/**
 * IVI's shared library loads even with no vendor's library behind it, so each candidate must also open a resource
 * manager.
 */
export async function openVisa(named?: string): Promise<Visa> {
  const causes: string[] = [];
  for (const path of named ? [named] : (USUAL_NAMES[process.platform] ?? [])) {
    const library = await loadLibrary(path, FUNCTIONS).catch((error) => void (named && causes.push(messageOf(error))));
    if (!library) continue;
    try {
      const manager = new Uint32Array(1);
      const status = await library.call("viOpenDefaultRM", manager);
      if (status >= 0) return visaOf(library, manager[0]);
      causes.push(`${path} failed to start with status ${hex(status)}`);
    } catch {
      causes.push(`${path} is not a VISA library`);
    }
    library.release();
  }
  throw new TransportError(
    "unavailable",
    causes.length > 0
      ? `the VISA library cannot be used (${causes.join("; ")}); set its path to your vendor's own library`
      : "no VISA library is installed, and GPIB cards, USB and HiSLIP need one; install NI, Keysight or R&S VISA, " +
          "or set the library's path. LAN, Prologix and serial resources work without it",
  );
}

function visaOf({ path, call, release }: NativeLibrary<keyof typeof FUNCTIONS>, manager: number): Visa {
  return {
    path,
    call,
    manager,
    async check(status, subject) {
      if (status >= 0) return;
      const text = new Uint8Array(TEXT_BYTES);
      await call("viStatusDesc", manager, status, text);
      const [fault, remedy] = FAILURES[status >>> 0] ?? ["disconnected", "check the cable and the power"];
      const cause = cString(text).replace(/\.$/, "") || "VISA failed";
      throw new TransportError(fault, `${subject}: ${cause} (${hex(status)}); ${remedy}`);
    },
    close: () => call("viClose", manager).then(release, release),
  };
}

/** Closes a session from another thread, which ends the call that is blocking the session's thread. */
export async function interruptSession(visa: Visa, session: number): Promise<void> {
  const other = await loadLibrary(visa.path, FUNCTIONS);
  await other.call("viClose", session).finally(other.release);
}

export async function listVisaResources(named?: string): Promise<string[]> {
  const visa = await openVisa(named);
  try {
    const [list, count, name] = [new Uint32Array(1), new Uint32Array(1), new Uint8Array(TEXT_BYTES)];
    const status = await visa.call("viFindRsrc", visa.manager, "?*", list, count, name);
    if (status === VI_ERROR_RSRC_NFOUND) return [];
    await visa.check(status, "listing resources");
    const names = count[0] > 0 ? [cString(name)] : [];
    while (names.length < count[0]) {
      await visa.check(await visa.call("viFindNext", list[0], name), "listing resources");
      names.push(cString(name));
    }
    return names.filter((name) => /::(INSTR|SOCKET)$/i.test(name));
  } finally {
    await visa.close();
  }
}

const hex = (status: number): string => `0x${(status >>> 0).toString(16).toUpperCase()}`;
