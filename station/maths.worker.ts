import { serveComputations } from "./ground/computation.ts";
import { COMPUTATIONS } from "./computations.ts";
import { storedProject } from "./project/stored.ts";

serveComputations(COMPUTATIONS, storedProject);
