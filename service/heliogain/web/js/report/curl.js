// A request as a command for a POSIX shell.

export const KEY_VARIABLE = "HELIOGAIN_API_KEY";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
// Within --form, curl itself reads commas and semicolons, unless the name stands in double quotes.
const fileArgument = ({ name }) => quoted(`file=@"./${name.replaceAll(/["\\]/g, "\\$&")}"`);

export function curlCommand({ path, body, files = [], config }, { withKey }) {
  const lines = [
    `curl -sS --fail-with-body ${quoted(new URL(path, location.origin + location.pathname).href)}`,
    withKey && `--header "X-API-Key: $${KEY_VARIABLE}"`,
    body && "--header 'Content-Type: application/json'",
    body && `--data-raw ${quoted(JSON.stringify(body))}`,
    ...files.map((file) => `--form ${fileArgument(file)}`),
    config && `--form-string ${quoted(`config=${JSON.stringify(config)}`)}`,
  ];
  return lines.filter(Boolean).join(" \\\n  ");
}
