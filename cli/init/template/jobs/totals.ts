import { defineJob, z } from 'pintail';

export default defineJob({
  name: 'totals',
  description: "Each customer's orders, and their total",
  params: z.object({ atLeast: z.number().default(0).describe('Leave out smaller totals') }),
  inputs: { orders: { description: 'a table with the columns customer and amount' } },
  tables: {
    totals: `
      SELECT customer, count(*) AS orders, sum(amount) AS total
      FROM orders
      GROUP BY customer
      HAVING total >= $atLeast
      ORDER BY total DESC, customer`,
  },
});
