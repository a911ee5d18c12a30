// Choosing a collector from the catalogue, or entering one in the form that its type's schema gives.

import { call } from "../api.js";
import { button, el, fill, redrawable } from "../dom.js";
import { brief, words } from "../format.js";
import { DELIBERATE, field, note, panel, select, textField } from "../forms/fields.js";
import { objectFields } from "../forms/schema.js";
import { isObject } from "../ref.js";
import { entryOf, loadCollectors, service, typeOf } from "../service.js";
import { root } from "../state.js";

// No id has a colon.
const OWN = "own:";

export const collectorPanel = ({ open } = {}, ...extra) =>
  panel("Collector", { open }, collectorEditor(root.at("collector")), extra);

export const collectorName = (collector) =>
  isObject(collector) ? (collector.name ?? `Own ${collector.type} collector`) : (entryOf(collector)?.name ?? collector);

/** Options for a select: the catalogue by type, and each type to enter one's own. */
export function collectorOptions(types = service.types) {
  const groups = types.map(({ name }) => ({
    group: words(name),
    options: service.collectors.filter(({ type }) => type === name).map((entry) => [entry.id, entry.name ?? entry.id]),
  }));
  const own = { group: "Enter your own", options: types.map(({ name }) => [OWN + name, `Own ${name} collector`]) };
  return [own, ...groups.filter(({ options }) => options.length)];
}

/** The collector for one of those options. One's own starts as its type's first example. */
export function chosenCollector(value) {
  if (!value.startsWith(OWN)) return value;
  const type = typeOf(value.slice(OWN.length));
  return structuredClone(type.examples[0] ?? { type: type.name });
}

export function collectorEditor(ref, types) {
  return redrawable((redraw) => {
    const replace = (collector) => {
      ref.set(collector, { fresh: true });
      redraw();
    };
    const current = isObject(ref.value) ? OWN + ref.value.type : ref.value;
    const choice = select(collectorOptions(types), current, (value) => replace(chosenCollector(value)));
    const details = isObject(ref.value) ? ownFields(ref, replace) : entrySummary(entryOf(ref.value), replace);
    return [field(ref, { label: "Model", wide: true }, choice), details];
  });
}

function entrySummary(entry, replace) {
  const type = typeOf(entry?.type);
  if (!type) return null;
  const edit = () => {
    const parameters = Object.entries(entry).filter(([name]) => name in type.schema.properties);
    replace(structuredClone({ type: type.name, name: `${entry.name} (changed)`, ...Object.fromEntries(parameters) }));
  };
  const area = ["gross", "aperture"].find((kind) => entry[`${kind}_area`]);
  const facts = [words(entry.type), area && `${brief(entry[`${area}_area`])} m² ${area}`].filter(Boolean);
  return note(`${facts.join(" · ")} · `, button("Edit parameters", edit, { class: "link" }));
}

function ownFields(ref, replace) {
  const type = typeOf(ref.value.type);
  if (!type) return null;
  const example = (value, index) =>
    button(`Example ${index + 1}`, () => replace(structuredClone(value)), { class: "link" });
  const clear = button("Blank", () => replace({ type: type.name }), { class: "link" });
  return [
    note(type.description),
    el("p", { class: "hint starts" }, "Start from", type.examples.map(example), clear),
    textField(ref.at("name"), { label: "Name", wide: true }),
    objectFields(ref, type.schema, "More parameters"),
    saveButton(() => ref.value, replace),
  ];
}

/** Saves what `collector()` gives under an id made from its name, and calls `saved` with that id. */
export function saveButton(collector, saved) {
  const status = el("p", { role: "status" });
  const fail = (text) => fill(status, el("span", { class: "error" }, text));
  async function save() {
    const body = collector();
    if (!body.name) return fail("Give it a name first.");
    try {
      await loadCollectors();
      const id = freeId(body.name);
      await call({ path: `v1/collectors/${id}`, method: "PUT", body });
      await loadCollectors();
      saved(id);
    } catch (error) {
      fail(error.message);
    }
  }
  return el("div", { class: "save" }, button("Save to the catalogue", save), status);
}

// The catalogue is a team's, so saving never replaces an entry.
function freeId(name) {
  const stem = name
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll(/\p{M}/gu, "")
    .match(/[a-z0-9]+/g)
    ?.join("-")
    .slice(0, 80);
  const base = stem && stem !== "import" ? stem : "collector";
  let id = base;
  for (let number = 2; entryOf(id); number += 1) id = `${base}-${number}`;
  return id;
}

/** A list of collectors, each of which unfolds into its editor. */
export function collectorList(ref, { label, most, types }) {
  const content = (redraw) => {
    const items = ref.value ?? [];
    const replace = (list) => {
      ref.set(list);
      redraw();
    };
    const row = (item, index) => {
      const name = el("summary", {}, collectorName(item));
      const editor = el("details", { class: "more" }, name, collectorEditor(ref.at(index), types));
      for (const event of ["input", "change", "click"]) {
        editor.addEventListener(event, () => (name.textContent = collectorName(ref.at(index).value)));
      }
      const remove = () => replace(ref.value.filter((_, other) => other !== index));
      return el(
        "div",
        { class: "listed" },
        editor,
        button("×", remove, { "aria-label": `Remove ${collectorName(item)}` }),
      );
    };
    const add = (value) => value && replace([...(ref.value ?? []), chosenCollector(value)]);
    const options = [[undefined, `${label}…`], ...collectorOptions(types)];
    return [
      items.map(row),
      items.length < most && select(options, undefined, add, { ...DELIBERATE, name: ref.name, "aria-label": label }),
    ];
  };
  return redrawable(content, { class: "fields list", "data-field": ref.name });
}
