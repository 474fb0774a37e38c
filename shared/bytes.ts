export const KB = 1024;
export const MB = 1024 * KB;
export const GB = 1024 * MB;

const UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

/** Reads `64MB`, `1.5 GiB`, `8k` or `4096`. Units are powers of 1,024. */
export function parseBytes(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(text.trim());
  if (!match) return undefined;
  return Math.round(Number(match[1]) * KB ** UNITS.indexOf(`${match[2]?.toUpperCase() ?? ''}B`));
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1);
  const value = bytes / KB ** power;
  return `${Number(value.toFixed(value < 10 ? 1 : 0))} ${UNITS[power]}`;
}
