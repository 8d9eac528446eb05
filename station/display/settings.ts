import { z } from "zod";

export const displaySchema = z.strictObject({});
