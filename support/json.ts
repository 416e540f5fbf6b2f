/** A value as the text of a JSON file that people may read. */
export const jsonText = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;
