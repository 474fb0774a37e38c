import { PintailError } from '../errors.ts';

export class ObjectMissing extends PintailError {
  constructor(uri: string) {
    super(`${uri} does not exist.`);
  }
}

export class ObjectChanged extends PintailError {
  constructor(uri: string) {
    super(`${uri} changed during the run. Start the run again once the file is complete.`);
  }
}

export class AccessDenied extends PintailError {}

/** The object is there, but its KMS key may not be used. */
export class KeyDenied extends AccessDenied {}
