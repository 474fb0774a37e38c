/** What one task may use. */
export interface Limits {
  readonly memoryBytes: number;
  readonly diskBytes: number;
}
