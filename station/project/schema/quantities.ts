// Values that several schemas share. A quantity is stored in SI units but typed in others, so each bound has a message.
import * as z from "zod";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { passes } from "../../ground/request.ts";

export const hertz = z.number().positive("a frequency must be above 0").max(1e13, "it must be at most 10 THz");

export const metres = z.number().min(-1000, "it must be within 1 km").max(1000, "it must be within 1 km");

export const guideName = z.string().max(60).superRefine(passes(parseGuide));

/** What a detector reads with RF off. */
export const darkReading = z.strictObject({ level: z.number(), noise: z.number() });
