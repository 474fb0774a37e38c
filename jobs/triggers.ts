import type { UploadTriggers } from '../functions/triggers/table.ts';

/**
 * What runs when files are uploaded below `input/<dataset>/` in the stack's bucket. A data set's jobs run one after
 * another, each into `output/<dataset>/<job>/`. An input is a file, folder or glob below `input/<dataset>/`.
 */
export const triggers: UploadTriggers = {};
