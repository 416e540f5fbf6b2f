import { lstatSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { InputError, reasonOf } from "../../support/input.js";

/** A path that leads out of the root folder. */
export class OutsideRoot extends Error {}

/** Keeps the paths that a program names under one folder. */
export class Sandbox {
  readonly root: string;

  /** Relative names start at `folder`. */
  constructor(
    root: string,
    private readonly folder: string,
  ) {
    try {
      this.root = realpathSync.native(root);
    } catch (error) {
      throw new InputError(`cannot use ${root} as the root folder: ${reasonOf(error)}`);
    }
    if (!statSync(this.root).isDirectory()) throw new InputError(`cannot use ${root} as the root folder: it is a file`);
  }

  /** The real path of a folder's entry, which may be a link or may not exist. */
  entry(name: string): string {
    // Programs built on Windows use either slash.
    const written = name.replaceAll("\\", "/");
    // No `join` here: it would drop `link/..` without following the link.
    const path = isAbsolute(written) ? written : `${this.folder}/${written}`;
    const cut = path.lastIndexOf("/") + 1;
    let parent: string;
    try {
      parent = realpathSync.native(path.slice(0, cut));
    } catch (error) {
      // Which folders exist outside is none of the program's business.
      this.confined(join(path));
      throw error;
    }
    return this.confined(join(parent, path.slice(cut)));
  }

  /** The real path of a file, with no link left in it. A link to nothing fails. */
  file(name: string): string {
    const path = this.entry(name);
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
      ? this.confined(realpathSync.native(path))
      : path;
  }

  private confined(path: string): string {
    const way = relative(this.root, path);
    if (way.split(sep)[0] === ".." || isAbsolute(way)) throw new OutsideRoot();
    return path;
  }
}
