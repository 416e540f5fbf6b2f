import { Modifier } from "../../../reference/core/agu.js";
import { RM, SCALING, SM } from "../../../reference/core/flags.js";
import { SLOT_BYTES } from "../../../reference/core/stack.js";
import { LOOPS } from "../../../reference/encoding/effects.js";
import type { ExecutionSet } from "../../../reference/encoding/instruction.js";
import { modifiedPointer } from "../../../reference/encoding/names.js";
import { printSet } from "../../../reference/syntax/print.js";
import type { Form } from "../../../spec/form.js";
import { maskOf } from "../../../spec/spec.js";
import { range } from "../../../support/lists.js";
import { modifierShift } from "../../oracle/observation.js";
import { asBase } from "../drafting/cast.js";
import { conditionalSet, testSet } from "../drafting/conditions.js";
import {
  BRANCHES,
  type Company,
  call,
  GOTOS,
  goTo,
  handlerOf,
  loop,
  type Routine,
  routineOf,
  skip,
  trap,
} from "../drafting/flow.js";
import type { Section } from "../drafting/listing.js";
import { anySet, DATA_FORMS, instructionOf } from "../drafting/operands.js";
import { BUFFER_SIZES, baseOf, type Scene } from "../drafting/scene.js";
import { anyStep } from "../drafting/values.js";
import { countedLoop } from "./counted-loop.js";
import { IDIOMS, LOOP_IDIOMS, wordsFor } from "./idioms.js";

/** A program that keeps to a few forms meets each in more company, and suits a simulator that lacks some others. */
const FORMS_OF_A_PROGRAM = [12, 40, 120];
const CONDITIONS = ["ift", "iff"];
const MOST_NESTING = 3;
const PASSES = [1, 2, 2, 3, 3, 4, 5];
const IDIOM_PASSES = [1, 2, 3, 4, 5, 8, 9];

/** Writes random statements into a scene. They are legal as they stand, and whether they are usable shows in a trial. */
export class Author {
  private readonly forms: readonly Form[];
  private readonly routines: Routine[] = [];
  private handler: Section | undefined;
  private nesting = 0;

  constructor(private readonly scene: Scene) {
    const { chooser } = scene;
    const some = range(chooser.pick(FORMS_OF_A_PROGRAM)).map(() => chooser.pick(DATA_FORMS));
    this.forms = some.filter((form) => instructionOf(scene, form));
  }

  private readonly flat = [
    this.run,
    this.run,
    this.run,
    this.run,
    this.idiom,
    this.idiom,
    this.predicated,
    this.switchMode,
    this.movePointer,
  ];
  private readonly nested = [
    this.choice,
    this.choice,
    this.hardwareLoop,
    this.hardwareLoop,
    this.idiomLoop,
    this.softwareLoop,
    this.subroutine,
    this.subroutine,
    this.saved,
    this.exception,
    this.switchBuffer,
  ];

  /** One statement, which may hold others. */
  statement(): void {
    const { chooser } = this.scene;
    const isFlat = this.nesting >= MOST_NESTING || chooser.below(MOST_NESTING + 1) <= this.nesting;
    this.nesting++;
    chooser.pick(isFlat ? this.flat : this.nested).call(this);
    this.nesting--;
  }

  /** Takes back the subroutines and the handler of a block that is not kept. */
  checkpoint(): () => void {
    const [{ length }, { handler }] = [this.routines, this];
    return () => {
      this.routines.length = length;
      this.handler = handler;
    };
  }

  run(sets = 1 + this.scene.chooser.below(this.nesting > 1 ? 3 : 8)): void {
    for (const _ of range(sets)) this.scene.add(this.set());
  }

  private set(): ExecutionSet {
    return anySet(this.scene, { forms: this.forms });
  }

  private readonly body = (): void => {
    for (const _ of range(1 + this.scene.chooser.below(2))) this.statement();
  };

  private readonly callee = (): void => {
    const { scene } = this;
    if (scene.chooser.oneIn(4)) {
      this.test();
      scene.listing.add(`${scene.chooser.pick(CONDITIONS)} ${scene.chooser.pick(["rts", "rtsd"])}`, this.set());
    }
    this.body();
  };

  /** A change of flow often shares its set with arithmetic. */
  private company(): Company {
    const forms = this.forms.filter(({ group, pattern }) => group === "dalu" && pattern.words === 1);
    const isGrouped = forms.length > 0 && this.scene.chooser.oneIn(3);
    const before = isGrouped ? `${printSet(anySet(this.scene, { forms, size: 1 }))}  ` : "";
    return { before, slot: this.set() };
  }

  private idiom(): void {
    const { scene } = this;
    scene.add(...scene.chooser.pick(Object.values(IDIOMS))(wordsFor(scene)));
  }

  /** Now and then other sets come between a test and its use. */
  private test(): void {
    const { scene } = this;
    scene.add(testSet(scene));
    if (scene.chooser.oneIn(4)) this.run(1);
  }

  private predicated(): void {
    this.test();
    for (const _ of range(1 + this.scene.chooser.below(2))) this.scene.add(conditionalSet(this.scene, this.forms));
  }

  private switchMode(): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    const bit = chooser.pick([SM, SM, RM, maskOf("S0"), maskOf("S1")]);
    const verb = chooser.pick(["bmset", "bmclr", "bmchg"]);
    // Both scaling bits at once are no mode.
    const change = (operand: string): string[] => [
      ...(bit & SCALING ? [`bmclr #${SCALING & ~bit},${operand}`] : []),
      `${verb} #${bit},${operand}`,
    ];
    const { spare } = cast;
    scene.add(
      ...(chooser.oneIn(3) ? [`move.l sr,${spare}`, ...change(`${spare}.l`), `move.l ${spare},sr`] : change("sr.l")),
    );
  }

  private switchBuffer(): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    const pointer = chooser.pick(cast.buffered);
    const [base, field] = [scene.addressFor(SLOT_BYTES), Modifier.modulo << modifierShift(modifiedPointer(pointer))];
    const steps = [
      `move.l #${base | 0},${asBase(baseOf(pointer))}`,
      `move.l #${(base + SLOT_BYTES * chooser.below(3)) | 0},${pointer}`,
      `${chooser.pick(["bmset", "bmchg"])} #${field},mctl.l`,
      ...(chooser.oneIn(2) ? [`move.w #${chooser.pick(BUFFER_SIZES)},m0`] : []),
    ];
    scene.add(...chooser.shuffled(steps));
  }

  private movePointer(): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    const pointer = chooser.pick(cast.pointers);
    const distance = cast.widthOf(pointer) * Math.abs(anyStep(chooser));
    const ways = [
      `adda #${distance},${pointer}`,
      `suba #${distance},${pointer}`,
      `tfra ${cast.pointerFor(SLOT_BYTES)},${pointer}`,
      `move.w #${anyStep(chooser)},${chooser.pick([...cast.steps, cast.index])}`,
    ];
    scene.add(chooser.pick(ways));
  }

  private choice(): void {
    const { scene } = this;
    const { chooser } = scene;
    const end = chooser.oneIn(2) ? scene.newLabel("end") : undefined;
    this.test();
    const then = (): void => {
      this.body();
      if (end) goTo(scene, chooser.pick(GOTOS), end, this.company());
    };
    skip(scene, chooser.pick(BRANCHES), then, this.company());
    if (!end) return;
    this.body();
    scene.add(`${end}:`);
  }

  private hardwareLoop(): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    if (scene.freeLoop === LOOPS.length) return void this.run();
    const number = chooser.oneIn(3) ? chooser.pick(LOOPS.slice(scene.freeLoop)) : scene.freeLoop;
    const skipsIfNone = chooser.oneIn(4);
    const count = skipsIfNone && chooser.oneIn(2) ? 0 : chooser.pick(PASSES);
    const register = chooser.oneIn(3) ? chooser.pick([cast.spare, ...cast.numbers]) : undefined;
    if (register) scene.add(`move.w #${count},${register}`);
    const body = ({ end }: { end: string }): void => {
      this.body();
      if (!chooser.oneIn(4)) return;
      this.test();
      scene.listing.add(`${chooser.pick(CONDITIONS)} ${chooser.pick(["break", "cont", "contd"])} @${end}`);
      this.run();
    };
    loop(scene, register ?? count, body, { number, skipsIfNone });
  }

  private idiomLoop(): void {
    const { scene } = this;
    if (scene.freeLoop === LOOPS.length) return void this.idiom();
    const idiom = scene.chooser.pick(Object.values(LOOP_IDIOMS));
    loop(scene, scene.chooser.pick(IDIOM_PASSES), () => scene.add(...idiom(wordsFor(scene))));
  }

  private softwareLoop(): void {
    countedLoop(this.scene, this.scene.chooser.pick(PASSES), this.body, () => this.company());
  }

  private subroutine(): void {
    const { scene, routines } = this;
    const known = routines.filter(({ freeLoop }) => freeLoop >= scene.freeLoop);
    const routine =
      known.length > 0 && scene.chooser.oneIn(2) ? scene.chooser.pick(known) : routineOf(scene, this.callee);
    if (!routines.includes(routine)) routines.push(routine);
    if (!scene.chooser.oneIn(5)) return void call(scene, routine, undefined, this.company());
    this.test();
    call(scene, routine, undefined, { before: `${scene.chooser.pick(CONDITIONS)} ` });
  }

  private saved(): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    const [even, odd] = chooser.oneIn(2) ? cast.data : cast.data.slice(2);
    const choices = [[even, odd], [`${even}.e:${odd}.e`], [chooser.pick(cast.numbers)], [even, "sr"], ["m0", "mctl"]];
    const names = chooser.pick(choices);
    scene.add(names.map((name) => `push ${name}`).join("  "));
    this.body();
    scene.add(names.map((name) => `pop ${name}`).join("  "));
  }

  /** The modes that a handler starts with are doubtful, so it sets them. */
  private exception(): void {
    const { scene } = this;
    this.handler ??= handlerOf(scene, () => {
      scene.add(`${scene.chooser.pick(["bmset", "bmclr"])} #${SM | RM},sr.l`);
      this.run();
    });
    trap(scene, this.handler);
  }
}
