// The pieces that a report is made of.

import { button, el, fill } from "../dom.js";
import { percent } from "../format.js";

export const card = ({ title, note, wide = false }, ...content) =>
  el(
    "section",
    { class: wide ? "card wide" : "card" },
    el("h2", {}, title),
    note && el("p", { class: "note" }, note),
    content,
  );

/** Key figures, each as [label, value, unit, remark]. */
export function figures(...items) {
  const figure = ([label, value, unit, remark]) =>
    el(
      "div",
      {},
      el("dt", {}, label),
      el("dd", {}, el("strong", {}, value), unit && ` ${unit}`),
      remark && el("dd", { class: "note" }, remark),
    );
  return el("dl", { class: "figures wide" }, items.filter(Boolean).map(figure));
}

/** `head` has a title or [title, unit] for each column. The first cell of a row names it. */
export function table(head, rows, { total, text = false } = {}) {
  const heading = (each) => {
    const [title, unit] = [each].flat();
    return el("th", { scope: "col" }, title, unit && el("span", { class: "unit" }, unit));
  };
  const row = ([name, ...cells]) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, name),
      cells.map((cell) => el("td", {}, cell)),
    );
  const parts = [el("thead", {}, el("tr", {}, head.map(heading))), el("tbody", {}, rows.map(row))];
  const content = el("table", { class: text && "text" }, parts, total && el("tfoot", {}, row(total)));
  return el("div", { class: "scrolls", tabindex: 0 }, content);
}

/** Pairs of [term, text]. */
export const facts = (pairs) =>
  el(
    "dl",
    { class: "facts" },
    pairs.filter(Boolean).map(([term, text]) => el("div", {}, el("dt", {}, term), el("dd", {}, text))),
  );

/** Show progress in `box`. Without a `share`, it only shows that work goes on. */
export function progressBar(box, text, share, cancel) {
  // The button stays, or it would vanish between a press and its release.
  if (!box.querySelector(".progress")) {
    fill(
      box,
      el(
        "div",
        { class: "progress" },
        el("label", {}, el("span"), el("progress")),
        button("Cancel", () => {}),
      ),
    );
  }
  box.querySelector("span").textContent = share === undefined ? `${text}…` : `${text}: ${percent(share)}`;
  box.querySelector("button").onclick = cancel;
  if (share === undefined) box.querySelector("progress").removeAttribute("value");
  else box.querySelector("progress").value = share;
}
