// Shared with the page, which also shows text that has not passed through the explorer's answers.

/** Controls other than tab and newline, and what has no shape or reorders its neighbours. */
export const INVISIBLE = /(?![\t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;

/** So that no name can pass for another, and no line of code can hide. */
export function reveal(text: string): string {
  return text.replace(INVISIBLE, (character) => {
    const point = (character.codePointAt(0) as number).toString(16).toUpperCase();
    return `⟨U+${point.padStart(4, '0')}⟩`;
  });
}
