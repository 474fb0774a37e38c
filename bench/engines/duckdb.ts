/** The floor: one DuckDB process runs the statements that it is given. */
import { connect } from '../duckdb.ts';

const connection = await connect();
for (const statement of process.argv.slice(2)) await connection.run(statement);
