// JSON.parse rounds large numbers and reorders keys, so what is passed on has to be cut out of the text.

/** The place of the quote that ends the string which opens at `start`. */
function endOfString(text: string, start: number): number {
  let index = start + 1;
  while (text[index] !== '"') index += text[index] === '\\' ? 2 : 1;
  return index;
}

/** Each key of a JSON object with the text of its value, in their order. `text` must be a valid one. */
export function membersOf(text: string): [key: string, value: string][] {
  const members: [string, string][] = [];
  let depth = 0;
  let start = 0;
  let key: string | undefined;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      index = endOfString(text, index);
    } else if (character === '{' || character === '[') {
      if (depth++ === 0) start = index + 1;
    } else if (depth > 1) {
      if (character === '}' || character === ']') depth--;
    } else if (character === ':') {
      key = JSON.parse(text.slice(start, index)) as string;
      start = index + 1;
    } else if (character === ',' || character === '}') {
      if (key !== undefined) members.push([key, text.slice(start, index).trim()]);
      start = index + 1;
    }
  }
  return members;
}
