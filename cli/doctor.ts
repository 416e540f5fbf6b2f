import { renderDiagnosis } from "../reports/commands/doctor.js";
import { colorsFor } from "../reports/formats/terminal.js";
import { diagnose } from "../suites/doctor.js";
import { InputError } from "../support/input.js";
import { command, Exit } from "./command.js";
import { type AdapterFlags, flagOf, TARGET_KINDS, withAdapter } from "./options.js";
import { finish } from "./perform.js";
import { targetOf } from "./target.js";

export default withAdapter(
  command(
    "doctor",
    "Check that an adapter follows the protocol, and name its mistakes",
    'doctor --adapter "python3 my_adapter.py"',
  ),
).action(async (flags: AdapterFlags) => {
  const target = await targetOf(flags);
  if (!target) throw new InputError(`doctor needs ${TARGET_KINDS.map(flagOf).join(" or ")}`);
  const diagnosis = await diagnose(target.adapter, flags);
  const status = diagnosis.faults.length === 0 ? Exit.ok : diagnosis.hello ? Exit.failed : Exit.unable;
  finish(renderDiagnosis(diagnosis, colorsFor(process.stdout)), status);
});
