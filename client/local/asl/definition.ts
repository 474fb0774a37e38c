/** The part of the Amazon States Language that the interpreter knows. */
export interface Machine {
  readonly StartAt: string;
  readonly States: Readonly<Record<string, State>>;
}

export type Template = Readonly<Record<string, unknown>>;

interface Matcher {
  readonly ErrorEquals: readonly string[];
}

export interface State {
  readonly Type: string;
  readonly Next?: string;
  readonly Parameters?: Template;
  readonly ResultPath?: string;
  readonly OutputPath?: string;
  readonly Resource?: string;
  readonly Retry?: readonly (Matcher & { readonly MaxAttempts?: number })[];
  readonly Catch?: readonly (Matcher & { readonly ResultPath?: string; readonly Next: string })[];
  readonly Choices?: readonly { readonly Variable: string; readonly StringEquals: string; readonly Next: string }[];
  readonly Default?: string;
  readonly ItemsPath?: string;
  readonly ItemSelector?: Template;
  readonly ItemProcessor?: Machine;
  readonly MaxConcurrencyPath?: string;
  readonly ErrorPath?: string;
  readonly CausePath?: string;
}

const KNOWN_FIELDS = new Set([
  ...['Type', 'Next', 'End', 'Parameters', 'ResultPath', 'OutputPath', 'Resource', 'Retry', 'Catch'],
  ...['Choices', 'Default', 'ErrorPath', 'CausePath'],
  ...['ItemsPath', 'ItemSelector', 'ItemProcessor', 'MaxConcurrencyPath'],
  // These matter only on AWS.
  ...['Comment', 'Label', 'TimeoutSeconds', 'ResultWriter'],
]);

/** A field that was silently passed over would make a local run differ from a deployed one. */
export function checkSupported({ States }: Machine): void {
  for (const [name, state] of Object.entries(States)) {
    const unknown = Object.keys(state).find((field) => !KNOWN_FIELDS.has(field));
    if (unknown) throw new Error(`State ${name}: the local interpreter does not know ${unknown}.`);
    if (state.Choices?.some((choice) => choice.StringEquals === undefined)) {
      throw new Error(`State ${name}: the local interpreter compares only with StringEquals.`);
    }
    if (state.ItemProcessor) checkSupported(state.ItemProcessor);
  }
}
