import { defineConfig } from 'pintail';
import totals from './jobs/totals.ts';

export default defineConfig({
  jobs: [totals],

  // Where an input is when a command does not say. The stack may read any s3:// or glue:// input named here.
  inputs: { orders: 'sample/orders.csv' },

  // What the deployed stack runs by itself. stack:// is its own bucket, and s3://BUCKET/ is any other.
  triggers: {
    fresh: {
      on: { upload: 'stack://input/orders/' }, // or { schedule: 'cron(0 3 * * ? *)' }
      job: 'totals',
      inputs: { orders: 'stack://input/orders/' },
      out: 'stack://output/fresh',
    },
  },
});
