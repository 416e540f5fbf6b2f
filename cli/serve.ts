import { Option } from "commander";
import { serveModule } from "../suites/adapters/module.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { serve } from "../suites/adapters/serve.js";
import { command } from "./command.js";
import { tuneForCases } from "./engine.js";

export default command(
  "serve",
  "Put the reference behind the adapter protocol, on standard input and output",
  'run --adapter "sc140 serve --mutant modulo-below-address-0"',
)
  .option("--mutant <name>", 'serve a wrong implementation; "sc140 mutants --list" names them')
  .addOption(new Option("--module <file>", "serve a JavaScript or TypeScript adapter").conflicts("mutant"))
  .action(async ({ mutant, module }: { mutant?: string; module?: string }) => {
    if (module !== undefined) return serveModule(module);
    tuneForCases();
    // The mutants bring in the generator, which the plain reference does not need to load.
    await serve(
      mutant === undefined ? referenceAdapter() : (await import("../suites/mutants/catalog.js")).mutantAdapter(mutant),
    );
  });
