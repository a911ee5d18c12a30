// What the service says about the inputs, shown at their fields.

import { el, prose } from "../dom.js";
import { isObject } from "../ref.js";
import { newId } from "./fields.js";

const boxes = (scope) => [...scope.querySelectorAll("[data-field]")];
const controlOf = (box) => box.querySelector("input, select, textarea");

/** The box of the field `name`, or else of the nearest thing that holds it. */
function boxFor(name, scope) {
  const all = boxes(scope).filter((box) => scope !== document || !box.closest("[data-own-errors]"));
  for (const parts = name.split("."); parts.length; parts.pop()) {
    const box = all.findLast((each) => each.dataset.field === parts.join("."));
    if (box) return box;
  }
  return undefined;
}

/** Show `errors` beside their fields, and return each as {label, message, control}. `fieldFor` renames a field. */
export function showErrors(errors, fieldFor = (name) => name, scope = document) {
  return Object.entries(errors).map(([name, messages]) => {
    const [box, message] = [boxFor(fieldFor(name), scope), messages.join(" ")];
    if (!box) return { label: name, message };
    const single = box.matches(".field") && box.dataset.field === fieldFor(name);
    const [id, control] = [newId(), controlOf(box)];
    box.append(
      el("p", { class: "error", id }, prose(box.dataset.field === fieldFor(name) ? message : `${name}: ${message}`)),
    );
    if (single) control.setAttribute("aria-invalid", "true");
    if (single) control.setAttribute("aria-errormessage", id);
    for (let fold = box.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    return { label: single ? box.querySelector("label").firstChild.textContent : name, message, control };
  });
}

export function clearErrors(scope = document) {
  for (const node of scope.querySelectorAll("[data-field] > .error, [aria-invalid]")) {
    if (scope === document && node.closest("[data-own-errors]")) continue;
    if (node.matches(".error")) node.remove();
    else for (const name of ["aria-invalid", "aria-errormessage"]) node.removeAttribute(name);
  }
}

/** Show in each empty box the number that the service took for it. */
export function showResolved(inputs, prefix = "") {
  for (const box of boxes(document)) {
    const control = box.matches(".field") && !box.closest("[data-own-errors]") && controlOf(box);
    if (!control || control.tagName !== "INPUT") continue;
    const path = box.dataset.field.slice(box.dataset.field.startsWith(prefix) ? prefix.length : 0).split(".");
    const value = path.reduce((holder, key) => (isObject(holder) ? holder[key] : undefined), inputs);
    control.dataset.placeholder ??= control.placeholder;
    const taken = typeof value === "number" && !control.value;
    control.placeholder = taken ? Number(value.toPrecision(4)) : control.dataset.placeholder;
    if (taken && box.matches(".slider")) box.querySelector("[type=range]").value = value;
  }
}
