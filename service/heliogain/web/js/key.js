// The API key, and the dialog that asks for it.

import { byId } from "./dom.js";

const STORED_AS = "heliogain-key";
let key = withStorage((storage) => storage.getItem(STORED_AS)) ?? "";

function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null; // A browser may refuse storage. The key then lasts until the page is left.
  }
}

export const apiKey = () => key;

export function askForKey({ refused = false } = {}) {
  byId("key").value = key;
  byId("key-error").textContent = refused && key ? "The service does not know this key." : "";
  byId("key-dialog").returnValue = "";
  if (!byId("key-dialog").open) byId("key-dialog").showModal();
}

export function whenKeyChanges(changed) {
  byId("open-key").addEventListener("click", () => askForKey());
  byId("key-dialog").addEventListener("close", ({ target }) => {
    if (target.returnValue !== "use") return;
    key = byId("key").value.trim();
    withStorage((storage) => storage.setItem(STORED_AS, key));
    changed();
  });
}
