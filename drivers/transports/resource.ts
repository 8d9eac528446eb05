// VISA resource strings. `host,port` for VXI-11 and a path after ASRL are written as pyvisa-py takes them.
import { isIPv6 } from "node:net";
import { quoted } from "../../core/errors.ts";
import { TransportError } from "./transport.ts";

export interface TcpEndpoint {
  host: string;
  port: number;
}

export interface GpibAddress {
  primary: number;
  secondary?: number;
}

export type Resource =
  | ({ kind: "socket" } & TcpEndpoint)
  /** With no port, the host's portmapper is asked for it. */
  | { kind: "vxi11"; host: string; port?: number; device: string }
  | { kind: "prologix"; adapter: TcpEndpoint | { path: string }; address: GpibAddress }
  | { kind: "serial"; path: string }
  /** Only a VISA library can open it. */
  | { kind: "visa" };

const PROLOGIX_PORT = 1234;
const LAST_GPIB_ADDRESS = 30;
/** VISA's own limit. */
const LONGEST_NAME = 255;

type Refuse = (cause: string) => never;

/** Reads the string and connects to nothing. Throws a `TransportError` that shows the right form. */
export function parseResource(text: string): Resource {
  const name = text.trim();
  const refusing =
    (example: string): Refuse =>
    (cause) => {
      throw new TransportError("unavailable", `${quoted(name)} is not a resource: ${cause}; write it like ${example}`);
    };
  const refuse = refusing("GPIB0::16::INSTR or TCPIP::192.168.1.20::INSTR");
  if (!name) refuse("it is empty");
  if (name.length > LONGEST_NAME) refuse("it is too long");
  if (/[^ -~]/.test(name)) refuse("it holds a character that is not plain ASCII");

  // An IPv6 address keeps its colons inside brackets.
  const [head, ...fields] = name.split(/::(?![^[]*\])/);
  const ending = /^(INSTR|SOCKET|INTFC)$/i.test(fields.at(-1) ?? "") ? fields.pop()?.toUpperCase() : undefined;
  if (fields.includes("")) refuse("a field is empty");
  const instrument = (example: string): Refuse => {
    if (ending && ending !== "INSTR") refusing(example)("it must name an instrument, and end in INSTR");
    return refusing(example);
  };

  if (/^TCPIP\d*$/i.test(head)) {
    return ending === "SOCKET"
      ? socket(fields, refusing("TCPIP::192.168.1.20::5025::SOCKET"))
      : lan(fields, instrument("TCPIP::192.168.1.20::inst0::INSTR or TCPIP::192.168.1.20::5025::SOCKET"));
  }
  if (/^PRLGX-TCPIP\d*$/i.test(head)) return prologixLan(fields, instrument("PRLGX-TCPIP::192.168.1.20::16::INSTR"));
  if (/^PRLGX-ASRL\d*$/i.test(head)) {
    const refuse = instrument("PRLGX-ASRL::COM3::16::INSTR or PRLGX-ASRL::/dev/ttyUSB0::16::INSTR");
    const [port, ...address] = fields;
    return { kind: "prologix", adapter: { path: serialPath(port, refuse) }, address: gpibAddress(address, refuse) };
  }
  if (/^ASRL/i.test(head) && (ending || /^ASRL(\d|\/|COM\d)/i.test(head))) {
    const refuse = instrument("ASRL3::INSTR or ASRL/dev/ttyUSB0::INSTR");
    if (fields.length > 0) refuse("it has too many fields");
    return { kind: "serial", path: serialPath(head.slice("ASRL".length), refuse) };
  }
  if (/^GPIB\d*$/i.test(head)) gpibAddress(fields, instrument("GPIB0::16::INSTR"));
  else if (/^USB\d*$/i.test(head)) {
    const refuse = instrument("USB0::0x0957::0x2B18::MY12345678::INSTR");
    if (fields.length < 3) refuse("it needs a vendor, a product and a serial number");
  } else if (fields.length === 0 && !/^[A-Z][\w-]*$/i.test(name)) refuse("it does not begin with an interface");
  // Anything else is an alias or a vendor's interface, which only the VISA library knows.
  return { kind: "visa" };
}

function socket(fields: string[], refuse: Refuse): Resource {
  if (fields.length !== 2) refuse("it needs a host and a port");
  return { kind: "socket", host: hostName(fields[0], refuse), port: portNumber(fields[1], refuse) };
}

function lan(fields: string[], refuse: Refuse): Resource {
  if (fields.length > 2) refuse("it has too many fields");
  const [address = "", device = "inst0"] = fields;
  const [host, port, ...more] = address.split(",");
  if (more.length > 0) refuse("it has more than one port");
  if (/^\d+$/.test(device)) refuse("a raw socket ends in SOCKET");
  const resource = { kind: "vxi11", host: hostName(host, refuse), device } as const;
  if (/^hislip/i.test(device)) return { kind: "visa" };
  return port === undefined ? resource : { ...resource, port: portNumber(port, refuse) };
}

function prologixLan([host = "", ...numbers]: string[], refuse: Refuse): Resource {
  const hasPort = Number(numbers[0]) > LAST_GPIB_ADDRESS && numbers.length > 1;
  return {
    kind: "prologix",
    adapter: { host: hostName(host, refuse), port: hasPort ? portNumber(numbers[0], refuse) : PROLOGIX_PORT },
    address: gpibAddress(numbers.slice(hasPort ? 1 : 0), refuse),
  };
}

function hostName(text: string, refuse: Refuse): string {
  if (/^\[.*\]$/.test(text) && isIPv6(text.slice(1, -1))) return text.slice(1, -1);
  if (!/^\w[\w.-]*$/.test(text)) refuse(text ? "the host is neither a name nor an address" : "it has no host");
  // A resolver would read 192.168.1 or 192.168.1.020 as some other address than the one that was meant.
  const parts = text.split(".");
  if (parts.every((part) => /^(\d*|0x[\da-f]*)$/i.test(part))) {
    if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d*)$/.test(part) && Number(part) < 256))
      refuse("an IP address is four numbers from 0 to 255, with no leading zeros");
  }
  return text;
}

function portNumber(text: string, refuse: Refuse): number {
  if (!/^\d+$/.test(text) || Number(text) < 1 || Number(text) > 65535) refuse("a port is a number from 1 to 65535");
  return Number(text);
}

function gpibAddress(fields: string[], refuse: Refuse): GpibAddress {
  if (fields.length === 0) refuse("it has no GPIB address");
  if (fields.length > 2) refuse("it has too many fields");
  if (!fields.every((field) => /^\d+$/.test(field) && Number(field) <= LAST_GPIB_ADDRESS))
    refuse(`a GPIB address is a number from 0 to ${LAST_GPIB_ADDRESS}`);
  const [primary, secondary] = fields.map(Number);
  return secondary === undefined ? { primary } : { primary, secondary };
}

/** VISA counts serial ports from 1. */
function serialPath(text: string | undefined, refuse: Refuse): string {
  if (text && /^[1-9]\d{0,2}$/.test(text))
    return process.platform === "win32" ? `COM${text}` : `/dev/ttyS${Number(text) - 1}`;
  if (text && /^COM\d+$/i.test(text)) return text.toUpperCase();
  if (text?.startsWith("/")) return text;
  return refuse("a serial port is a number from 1, a COM name or a full path");
}
