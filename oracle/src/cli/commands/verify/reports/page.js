"use strict";
const PAGE = 100;
const HEADINGS = ["net", "tree", "verdict", "pins", "length", "optimum", "wasted", "gap %", "depth", "faults"];
const [NAME, METHOD, VERDICT, , , BEST, WASTED, GAP, , FAULTS, PROVED] = Array(11).keys();
const isText = (column) => column <= VERDICT || column === FAULTS;
const SHOWN = {
  all: () => true,
  faults: (row) => row[FAULTS] !== "",
  wasteful: (row) => row[WASTED] > 0,
  unproved: (row) => !row[PROVED],
};
const element = (id) => document.getElementById(id);
const rows = [...document.querySelectorAll("script.rows")].flatMap((block) => JSON.parse(block.textContent));
const view = { column: WASTED, isDescending: true, first: 0, order: [], matches: [] };

// Sorts indices by a column of keys, which is far quicker than sorting the rows. Faults come first among equals.
function sort() {
  const { column } = view;
  const sign = view.isDescending ? -1 : 1;
  // An illegal tree has no gap, and is worse than any that has one.
  const number = (row) => row[column] ?? (row[FAULTS] && (column === WASTED || column === GAP) ? Infinity : -Infinity);
  const keys = isText(column) ? rows.map((row) => row[column]) : Float64Array.from(rows, number);
  const isClean = Uint8Array.from(rows, (row) => row[FAULTS] === "");
  const compare = (a, b) => (keys[a] < keys[b] ? -sign : keys[a] > keys[b] ? sign : isClean[a] - isClean[b]);
  view.order = Array.from(rows.keys()).sort(compare);
  document.querySelectorAll("#nets th").forEach((heading, index) => {
    heading.ariaSort = index !== column ? null : view.isDescending ? "descending" : "ascending";
  });
  filter();
}

function filter() {
  const text = element("filter").value.toLowerCase();
  const isShown = SHOWN[element("show").value];
  const hasText = (row) => [NAME, METHOD, VERDICT, FAULTS].some((column) => row[column].toLowerCase().includes(text));
  const isMatch = Uint8Array.from(rows, (row) => isShown(row) && (text === "" || hasText(row)));
  view.matches = view.order.filter((index) => isMatch[index]);
  show(0);
}

function show(first) {
  view.first = first;
  const body = document.querySelector("#nets tbody");
  const page = view.matches.slice(first, first + PAGE);
  body.replaceChildren();
  for (const row of page.map((index) => rows[index])) {
    const line = body.insertRow();
    HEADINGS.forEach((_, column) => {
      const cell = line.insertCell();
      const isBound = column === BEST && row[BEST] !== null && !row[PROVED];
      cell.textContent = (isBound ? "≤ " : "") + ((column === GAP ? row[GAP]?.toFixed(3) : row[column]) ?? "");
      cell.className = column === VERDICT ? `text ${row[VERDICT]}` : isText(column) ? "text" : "";
    });
  }
  element("range").textContent = page.length ? `${first + 1}–${first + page.length} of ${view.matches.length}` : "No net matches.";
  element("previous").disabled = first === 0;
  element("next").disabled = first + PAGE >= view.matches.length;
}

HEADINGS.forEach((text, column) => {
  const heading = document.querySelector("#nets tr").appendChild(document.createElement("th"));
  heading.className = isText(column) ? "text" : "";
  heading.appendChild(document.createElement("button")).textContent = text;
  heading.onclick = () => {
    view.isDescending = view.column === column ? !view.isDescending : !isText(column);
    view.column = column;
    sort();
  };
});
element("filter").oninput = element("show").onchange = filter;
element("previous").onclick = () => show(view.first - PAGE);
element("next").onclick = () => show(view.first + PAGE);
sort();
