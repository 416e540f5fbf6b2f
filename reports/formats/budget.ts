/** Renders the items in order, and stops before the first that would take the whole past a size. */
export function withinBytes<T>(
  bytes: number,
  items: readonly T[],
  render: (item: T, index: number) => string,
): string[] {
  const rendered: string[] = [];
  let left = bytes;
  for (const [index, item] of items.entries()) {
    const text = render(item, index);
    left -= Buffer.byteLength(text);
    if (left < 0) break;
    rendered.push(text);
  }
  return rendered;
}
