import type { Reader } from '../../../protocol/reader.ts';
import { csvStream } from '../csv/stream.ts';
import { jsonStream } from '../json/stream.ts';
import type { RowStream, StreamPlan } from './stream.ts';

export function rowStream(reader: Reader, plan: StreamPlan): RowStream {
  return reader.format === 'json' ? jsonStream(reader, plan) : csvStream(reader, plan);
}
