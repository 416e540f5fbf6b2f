import { COMMANDS } from "./commands.js";

/** What the help says of each command. The build puts the result in place of this module, so the help loads none. */
export const overview = await Promise.all(
  [...COMMANDS.values()].map(async (load) => {
    const { default: command } = await load();
    return { term: command.createHelp().subcommandTerm(command), description: command.description() };
  }),
);
