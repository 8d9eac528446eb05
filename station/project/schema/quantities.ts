// Quantities that are stored in SI units but typed in others, so that a bound needs its own words.
import { z } from "zod";

export const hertz = z.number().positive("a frequency must be above 0").max(1e13, "it must be at most 10 THz");

export const metres = z.number().min(-1000, "it must be within 1 km").max(1000, "it must be within 1 km");
