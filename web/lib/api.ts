import type {
  About,
  ChartData,
  EarlierRequest,
  JobForm,
  QuickChart,
  RunSummary,
  RunView,
  Sources,
  TablePage,
} from '../../server/api.ts';
import { type Endpoint, endpoint } from './http.ts';

type Order = { readonly sort: string | undefined; readonly descending: boolean };
type Started = Endpoint<{ readonly id: string }>;

/** The routes of server/routes. */
export const api = {
  about: (): Endpoint<About> => endpoint(['about']),
  jobs: (): Endpoint<JobForm[]> => endpoint(['jobs']),
  runs: (): Endpoint<RunSummary[]> => endpoint(['runs']),
  run: (id: string): Endpoint<RunView> => endpoint(['runs', id]),
  chart: (id: string, index: number): Endpoint<ChartData> => endpoint(['runs', id, 'charts', String(index)]),
  report: (id: string): Endpoint<Blob> => endpoint(['runs', id, 'report']),
  page: (id: string, table: string, rows: Order & { offset: number; limit: number }): Endpoint<TablePage> =>
    endpoint(['runs', id, 'tables', table], rows),
  download: (id: string, table: string, file: Order & { format: 'csv' | 'xlsx' }): Endpoint<Blob> =>
    endpoint(['runs', id, 'tables', table, 'download'], file),
  quickChart: (id: string, table: string, chart: QuickChart): Endpoint<ChartData> =>
    endpoint(['runs', id, 'tables', table, 'chart'], chart),
  request: (id: string): Endpoint<EarlierRequest> => endpoint(['runs', id, 'request']),
  sources: (): Endpoint<Sources> => endpoint(['console', 'sources']),
  query: (): Started => endpoint(['console', 'run']),
  explain: (): Endpoint<RunView> => endpoint(['console', 'explain']),
  start: (): Started => endpoint(['runs']),
  cancel: (id: string): Started => endpoint(['runs', id, 'cancel']),
  resume: (id: string): Started => endpoint(['runs', id, 'resume']),
};
