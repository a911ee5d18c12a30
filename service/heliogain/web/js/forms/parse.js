// Typed text as values. What is no number stays text, so that the service refuses it beside its field.

export function parseNumber(text) {
  const typed = text.trim().replace("−", "-");
  if (!typed) return undefined;
  // 0,739 has a decimal comma. 1,200 could be read either way, and is left to be refused.
  const plain = /^-?[1-9]\d{0,2},\d{3}$/.test(typed) ? typed : typed.replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(+plain) ? +plain : typed;
}

/** Numbers between commas; or, as pasted from a spreadsheet, between spaces or semicolons with any decimal mark. */
export function parseList(text) {
  const typed = text.trim();
  const commasSeparate = /,(\s|$)/.test(typed) || typed.includes(".") || !/[\s;]/.test(typed);
  const items = typed
    .split(commasSeparate ? /[\s;,]+/ : /[\s;]+/)
    .filter(Boolean)
    .map(parseNumber);
  return items.length ? items : undefined;
}

export function parseOneOrList(text) {
  const items = /^\s*0,\d+\s*$/.test(text) ? [parseNumber(text)] : parseList(text);
  return items?.length === 1 ? items[0] : items;
}

/** A list of numbers on each line. */
export function parseRows(text) {
  const rows = text.split("\n").map(parseList).filter(Boolean);
  return rows.length ? rows : undefined;
}

export function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim() || undefined;
  }
}

export const showList = (value) => (Array.isArray(value) ? value.join(", ") : String(value));
export const showRows = (rows) => (Array.isArray(rows) ? rows.map(showList).join("\n") : String(rows));
