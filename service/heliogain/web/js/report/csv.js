// CSV for the answers that the service does not write as CSV itself.

function cell(value) {
  if (typeof value !== "string") return value ?? "";
  // A spreadsheet runs a cell that starts with one of these.
  const text = /^[=+\-@\t\r\n]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Columns of equal length, by name, with one header row. */
export function csvOf(columns) {
  const lists = Object.values(columns);
  const rows = [Object.keys(columns), ...lists[0].map((_, index) => lists.map((list) => list[index]))];
  return new Blob(
    rows.map((row) => `${row.map(cell).join(",")}\r\n`),
    { type: "text/csv" },
  );
}
