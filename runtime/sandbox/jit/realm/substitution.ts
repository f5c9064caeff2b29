import { chargePropertyName, toPiece } from './coerce.ts';
import { charge } from './meter.ts';
import { charCodeAt, min, sliceText, type Dynamic } from './natives.ts';
import { findText, TextBuilder } from './text.ts';

function digitAt(text: string, index: number): number {
  const digit = charCodeAt(text, index) - 0x30;
  return digit >= 0 && digit <= 9 ? digit : -1;
}

/** Expands the `$` patterns of a replacement, as GetSubstitution does. `captures[0]` is `$1`. */
export function substitute(
  matched: string,
  text: string,
  position: number,
  captures: readonly (string | undefined)[],
  groups: object | undefined,
  template: string,
): string {
  let dollar = findText(template, '$', 0);
  if (dollar < 0) return template;
  const result = new TextBuilder();
  let done = 0;
  for (; dollar >= 0; dollar = findText(template, '$', done)) {
    charge(40);
    result.add(sliceText(template, done, dollar));
    const sign = sliceText(template, dollar + 1, dollar + 2);
    const first = digitAt(template, dollar + 1);
    let piece = '$';
    done = dollar + 2;
    if (sign === '&') piece = matched;
    else if (sign === '`') piece = sliceText(text, 0, position);
    else if (sign === "'") piece = sliceText(text, min(position + matched.length, text.length));
    else if (first >= 0) {
      const second = digitAt(template, dollar + 2);
      const hasTwo = second >= 0 && first * 10 + second <= captures.length;
      const number = hasTwo ? first * 10 + second : first;
      if (hasTwo) done++;
      piece =
        number >= 1 && number <= captures.length
          ? (captures[number - 1] ?? '')
          : sliceText(template, dollar, done);
    } else if (sign === '<' && groups !== undefined) {
      const end = findText(template, '>', done);
      if (end < 0) piece = '$<';
      else {
        const capture = (groups as Dynamic)[chargePropertyName(sliceText(template, done, end))];
        piece = capture === undefined ? '' : toPiece(capture);
        done = end + 1;
      }
    } else if (sign !== '$') done--;
    result.add(piece);
  }
  result.add(sliceText(template, done));
  return result.finish();
}
