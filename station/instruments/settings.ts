import { z } from "zod";

export const instrumentsSchema = z.strictObject({});
