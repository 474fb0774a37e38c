import { useQueryState } from 'pintail/web';
/** Typed values of the address's query. One that makes no sense there reads as its default. */

export type State<T> = readonly [value: T, set: (value: T) => void];

export function useChoice<T extends string>(key: string, choices: readonly T[], fallback: NoInfer<T>): State<T> {
  const [text, set] = useQueryState(key, fallback);
  return [choices.find((choice) => choice === text) ?? fallback, set];
}

export function useFlag(key: string, fallback = false): State<boolean> {
  const [text, set] = useChoice(key, ['true', 'false'], `${fallback}`);
  return [text === 'true', (value) => set(`${value}`)];
}

export function useNumber(key: string, fallback: number, allows = (_: number): boolean => true): State<number> {
  const [text, set] = useQueryState(key, String(fallback));
  const value = Number.parseFloat(text);
  return [Number.isFinite(value) && allows(value) ? value : fallback, (next) => set(String(next))];
}

export const wholeFrom =
  (min: number, max: number) =>
  (value: number): boolean =>
    Number.isInteger(value) && value >= min && value <= max;
