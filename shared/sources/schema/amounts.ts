/** Numbers as people and ledgers write them: `(7.5)`, `7.5-`, `$5`, `5 €`, `１２`. */
import { quoteText } from '../../sql/quote.ts';
import { matches, type Notation } from './notations.ts';

const CURRENCIES = '$€£¥₹₩₽₺₪฿＄￥';
/** Full-width, Arabic-Indic and Persian digits. */
const OTHER_DIGITS = '０１２３４５６７８９٠١٢٣٤٥٦٧٨٩۰۱۲۳۴۵۶۷۸۹';
const [OTHER_MARKS, ASCII_MARKS] = ['．，－−（）\u3000\u00a0\u202f', '.,--()   '];
const SPACE = '[ \u3000\u00a0\u202f]';

export const CURRENCY = `[${CURRENCIES}]`;

/** Matches somewhere in every amount that is not simply a number. */
export const DECORATION = `[${CURRENCIES}${OTHER_DIGITS}(（．，－]|[-−]${SPACE}*$`;

/** A column of nothing but these holds footnote marks or prefixes, and no negative numbers. */
export const BRACKETED_CODE = String.raw`\(\d+\)|\d+-`;

/** The outline of an amount with at most the given currency signs. `normal` is stricter. */
export function amountOutline(currencies = CURRENCIES): string {
  const [sign, edge] = [currencies && `[${currencies}]?`, `(?:${SPACE}|[-−－()（）])*`];
  const digit = `0-9${OTHER_DIGITS}.,．，`;
  return `${edge}${sign}${edge}[${digit}][${digit}'’ \u00a0\u202f]*${edge}${sign}${edge}`;
}

/** `plain` numbers, and the same as amounts. */
export function amountNotation(plain: Notation, currencies?: string): Notation {
  const undecorated = (value: string): string => {
    const ascii = `translate(${value}, ${quoteText(OTHER_DIGITS + OTHER_MARKS)}, ${quoteText('0123456789'.repeat(3) + ASCII_MARKS)})`;
    const bare = `regexp_replace(${ascii}, ${quoteText(` *${CURRENCY} *`)}, '')`;
    return String.raw`regexp_replace(${bare}, '^ *\( *(.*?) *\) *$|^ *(.*?) *- *$', '-\1\2')`;
  };
  return {
    pattern: `${amountOutline(currencies)}|${plain.pattern}`,
    normal: (value) =>
      `CASE WHEN ${matches(undecorated(value), plain.pattern)} THEN ${plain.normal(undecorated(value))} END`,
  };
}
