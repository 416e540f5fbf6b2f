import type { Context } from "../syntax/expression.js";
import { SourceError } from "../syntax/scanner.js";
import { Limit } from "./limits.js";
import type { LoopDirective, SetStatement, Unit } from "./statements.js";

interface LoopPair {
  readonly start: LoopDirective;
  readonly end: LoopDirective;
}

/** A long loop has its B mark this many sets before its last (5-27). */
const MARK_DISTANCE = 2;
/** The instructions that need an A mark on a long loop if they target one of its last two sets (5-30). */
const LOOP_EXITS = new Set(["skipls", "break", "cont", "contd"]);

function pairUp({ loopDirectives, diagnostics, options, sets }: Unit): LoopPair[] {
  const pairs: LoopPair[] = [];
  const open: LoopDirective[] = [];
  for (const directive of loopDirectives) {
    const { index, place } = directive;
    const inner = open.at(-1);
    if (directive.isStart) {
      if (inner && inner.index >= index && !options.tolerant) {
        diagnostics.report(
          place,
          `loop ${index} is inside loop ${inner.index}, and an inner loop needs a higher number`,
        );
      }
      if (open.push(directive) > Limit.nesting)
        diagnostics.stop(place, `loops nest deeper than the limit of ${Limit.nesting}`);
      continue;
    }
    const at = open.findLastIndex((each) => each.index === index);
    const [start] = at < 0 ? [] : open.splice(at, 1);
    if (!start) diagnostics.report(place, `LOOPEND${index} has no LOOPSTART${index}`);
    else if (start.set > directive.set) diagnostics.report(place, `loop ${index} has no execution set`);
    else if (sets[start.set]!.section !== sets[directive.set]!.section) {
      diagnostics.report(place, `loop ${index} ends in another section than it starts in`);
    } else if (start !== inner && !options.tolerant) {
      diagnostics.report(place, `loop ${index} ends before loop ${inner?.index}, which starts inside it`);
    } else pairs.push({ start, end: directive });
  }
  for (const { index, place } of open) diagnostics.report(place, `LOOPSTART${index} has no LOOPEND${index}`);
  return pairs.sort((a, b) => a.start.set - b.start.set || b.end.set - a.end.set);
}

/** The symbols that loop exits name as their targets. Marks change lengths, so they cannot wait for addresses. */
function exitTargets(sets: readonly SetStatement[]): Set<string> {
  const names = new Set<string>();
  const collector: Context = {
    address: undefined,
    symbol: (name) => void names.add(name),
    has: () => false,
    isDefined: () => false,
  };
  for (const { items } of sets) {
    for (const { item } of items) {
      const target = item.kind === "instruction" && LOOP_EXITS.has(item.mnemonic) ? item.operands[0] : undefined;
      try {
        if (target?.kind === "address") target.value(collector);
      } catch (error) {
        // It is reported when the instruction is resolved.
        if (!(error instanceof SourceError)) throw error;
      }
    }
  }
  return names;
}

/** Pairs LOOPSTARTn with LOOPENDn, and places the loop marks (5-27, A-8). */
export function markLoops(unit: Unit): LoopPair[] {
  if (unit.loopDirectives.length === 0) return [];
  const pairs = pairUp(unit);
  const targets = exitTargets(unit.sets);
  const isTarget = ({ labels }: SetStatement): boolean => labels.some(({ name }) => targets.has(name));
  for (const { start, end } of pairs) {
    const [marked, ...after] = unit.sets.slice(Math.max(start.set, end.set - MARK_DISTANCE), end.set + 1);
    if (after.length === 0) marked!.markA = true;
    else marked!.markB = true;
    if (after.length === MARK_DISTANCE && after.some(isTarget)) after.at(-1)!.markA = true;
    for (const set of after) set.endsLoop = true;
  }
  return pairs;
}
