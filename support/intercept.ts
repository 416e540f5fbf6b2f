type Method = (...args: never[]) => unknown;

/** Replaces a method of one object with a wrapper around it. Other objects of its class are not affected. */
export function intercept<T extends { [Name in Key]: Method }, Key extends keyof T>(
  target: T,
  key: Key,
  wrap: (original: T[Key]) => T[Key],
): void {
  target[key] = wrap(target[key].bind(target) as T[Key]);
}
