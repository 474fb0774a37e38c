/** What the server of `pintail ui` answers. Types only: the pages import nothing else from the engine. */

export interface About {
  /** The deployed stack's stage, or null for this machine. */
  readonly stage: string | null;
  readonly home: string;
}
