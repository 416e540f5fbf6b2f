import { FAMILY_LIMITS } from "../adapters/breakdowns.js";

/** What makes two questions alike. */
export interface Kin {
  readonly family: string | undefined;
  /** Such as the forms of its instructions. What holds all the parts of a culprit is likely to fail as it did. */
  readonly parts?: readonly string[];
}

/** Remembers the cases that spoiled a launch, to keep those like them from spoiling more. */
export class Suspects {
  private readonly culpritsIn = new Map<string, number>();
  /** The parts of each culprit, under the first of them. */
  private readonly guiltyParts = new Map<string, (readonly string[])[]>();

  convict({ family, parts = [] }: Kin): void {
    if (family !== undefined) this.culpritsIn.set(family, (this.culpritsIn.get(family) ?? 0) + 1);
    if (parts[0] !== undefined && !this.holdsCulprit(parts))
      this.guiltyParts.set(parts[0], [...(this.guiltyParts.get(parts[0]) ?? []), parts]);
  }

  has({ family, parts = [] }: Kin): boolean {
    return (family !== undefined && this.culpritsIn.has(family)) || this.holdsCulprit(parts);
  }

  /** Whether its family has had all the launches that it is worth. */
  isHopeless({ family }: Kin): boolean {
    return family !== undefined && (this.culpritsIn.get(family) ?? 0) >= FAMILY_LIMITS.inAll;
  }

  private holdsCulprit(parts: readonly string[]): boolean {
    return parts.some((part) =>
      this.guiltyParts.get(part)?.some((guilty) => guilty.every((each) => parts.includes(each))),
    );
  }
}
