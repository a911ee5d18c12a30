// The loop's fluid.

import { el, redrawable } from "../dom.js";
import { field, numberField, select, textField } from "../forms/fields.js";
import { parseRows, showRows } from "../forms/parse.js";
import { isObject } from "../ref.js";

const KINDS = [
  [undefined, "Not stated (taken as water)"],
  ["water", "Water"],
  ["glycol", "Propylene glycol in water"],
  ["tables", "From a datasheet's tables"],
];
const STARTS = { water: "water", glycol: { glycol: 0.4 }, tables: {} };

export function fluidField(ref) {
  let kind = isObject(ref.value) ? ("glycol" in ref.value ? "glycol" : "tables") : ref.value;
  const table = (name, label, unit) =>
    textField(ref.at(name), {
      label,
      hint: `A row on each line: °C, ${unit}.`,
      rows: 3,
      wide: true,
      parse: parseRows,
      show: showRows,
    });
  return redrawable((redraw) => {
    const choose = (chosen) => {
      kind = chosen;
      ref.set(structuredClone(STARTS[kind]));
      redraw();
    };
    const fields =
      kind === "glycol"
        ? numberField(ref.at("glycol"), { label: "Share of glycol by mass", unit: "0 to 0.6", wide: true })
        : kind === "tables" && [
            table("density", "Density", "kg/m³"),
            table("heat_capacity", "Heat capacity", "J/(kg K)"),
          ];
    return [
      field(ref, { label: "Fluid", wide: true }, select(KINDS, kind, choose)),
      fields && el("div", { class: "fields nested" }, fields),
    ];
  });
}
