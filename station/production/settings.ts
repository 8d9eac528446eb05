import { z } from "zod";

export const productionSchema = z.strictObject({});
