import { z } from "zod";

export const wizardSchema = z.strictObject({});
