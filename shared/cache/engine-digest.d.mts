export function defineEngineDigest(root: string): Record<string, string>;
