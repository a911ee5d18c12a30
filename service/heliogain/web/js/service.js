// What this service offers: its weather, its collectors and their types, and the schemas of its requests.

import { call } from "./api.js";

export const service = { weather: [], collectors: [], types: [], openapi: null };

export async function loadService() {
  // One guarded call first, so that a missing key is refused once.
  service.types = (await call({ path: "v1/collector-types" })).items;
  [service.openapi] = await Promise.all([call({ path: "openapi.json" }), loadWeather(), loadCollectors()]);
}

export async function loadWeather() {
  service.weather = await everyItem("v1/weather");
}

export async function loadCollectors() {
  service.collectors = await everyItem("v1/collectors");
}

async function everyItem(path) {
  const items = [];
  for (;;) {
    const page = await call({ path: items.length ? `${path}?offset=${items.length}` : path });
    items.push(...page.items);
    if (items.length >= page.total || !page.items.length) return items;
  }
}

export const entryOf = (id) => service.collectors.find((entry) => entry.id === id);
export const typeOf = (name) => service.types.find((type) => type.name === name);
export const operationOf = (study) => service.openapi.paths[`/v1/${study}`].post;

/** The schemas of a study's inputs, by name. */
export function inputsOf(study) {
  const [{ schema }] = Object.values(operationOf(study).requestBody.content);
  return resolved(schema).properties;
}

/** A schema with its reference followed, whether that stands alone or in an `allOf`. */
export function resolved({ $ref, allOf = [], ...own }) {
  const target = $ref ? [service.openapi.components.schemas[$ref.split("/").pop()]] : allOf;
  return Object.assign({}, ...target.map(resolved), own);
}
