import { loadSpec } from "./load.js";

/** The build checks the tables here, and the command gets the result in place of this module. */
export const spec = loadSpec();
