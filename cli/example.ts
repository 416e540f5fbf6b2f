import { constants, copyFileSync } from "node:fs";
import { Argument } from "commander";
import { InputError, reasonOf } from "../support/input.js";
import { packageFile } from "../support/package.js";
import { command } from "./command.js";

const FILES = { c: "adapter.c", python: "adapter.py", typescript: "adapter.ts" };

export default command("example", "Copy an example adapter, to start your own from", "example python mysim.py")
  .addArgument(new Argument("<language>", "the example's language").choices(Object.keys(FILES)))
  .argument("[file]", "where to put it; it must not exist yet (default: adapter.c, adapter.py or adapter.ts)")
  .action((language: keyof typeof FILES, file: string = FILES[language]) => {
    try {
      copyFileSync(packageFile(`examples/${language}/${FILES[language]}`), file, constants.COPYFILE_EXCL);
    } catch (error) {
      throw new InputError(`cannot write ${file}: ${reasonOf(error)}`);
    }
  });
