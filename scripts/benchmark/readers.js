// Usage: node readers.js FOLDER QUERY, where npm has installed DuckDB in FOLDER.
// Prints the query's median time in nanoseconds, and the sum of its second column.
const [folder, query] = process.argv.slice(2);
const { DuckDBInstance } = require(require.resolve("@duckdb/node-api", { paths: [folder] }));

async function main() {
  const connection = await (await DuckDBInstance.create()).connect();
  const warmUp = await connection.runAndReadAll(query);
  const times = [];
  for (let run = 0; run < 7; run++) {
    const start = process.hrtime.bigint();
    await connection.runAndReadAll(query);
    times.push(Number(process.hrtime.bigint() - start));
  }
  const total = warmUp.getRows().reduce((sum, row) => sum + Number(row[1]), 0);
  console.log(`${times.sort((a, b) => a - b)[3]} ${total}`);
}

main();
