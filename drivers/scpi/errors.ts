/** An instrument's refusal of a command, with the instrument's error code. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    message = "",
  ) {
    super(message);
  }
}

/** From SCPI 1999, volume 2, section 21.8. */
const STANDARD = {
  "Syntax error": -102,
  "Data type error": -104,
  "Parameter not allowed": -108,
  "Missing parameter": -109,
  "Undefined header": -113,
  "Header suffix out of range": -114,
  "Invalid suffix": -131,
  "Invalid string data": -151,
  "Execution error": -200,
  "Invalid while in local": -201,
  "Trigger ignored": -211,
  "Init ignored": -213,
  "Settings conflict": -221,
  "Data out of range": -222,
  "Illegal parameter value": -224,
  "Out of memory": -225,
  "Data corrupt or stale": -230,
  "Data questionable": -231,
  "Hardware error": -240,
  "Queue overflow": -350,
  "Query INTERRUPTED": -410,
  "Query UNTERMINATED": -420,
};

export function scpiError(name: keyof typeof STANDARD, detail?: string): Refusal {
  return new Refusal(STANDARD[name], detail ? `${name};${detail}` : name);
}
