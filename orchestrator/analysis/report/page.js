"use strict";
// Only one page of rows is ever in the document, and text enters it only as textContent.
const PAGE = 25;
const MOST_CHOICES = 500;
const byId = (id) => document.getElementById(id);

function add(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

byId("metric").addEventListener("change", (event) => {
  for (const part of document.querySelectorAll("[data-metric]")) {
    part.hidden = part.dataset.metric !== event.target.value;
  }
});

const columns = JSON.parse(byId("data").textContent);
const total = columns[0].values.length;
const chosen = new Map();
let order = Uint32Array.from({ length: total }, (_, row) => row);
let shown = order;
let page = 0;

function cellText(column, row) {
  const value = column.values[row];
  if (column.texts) return column.texts[value];
  if (value === null) return "";
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e10) ? value.toExponential() : String(value);
}

function draw() {
  const body = byId("table").tBodies[0];
  const begin = page * PAGE;
  const end = Math.min(begin + PAGE, shown.length);
  body.replaceChildren();
  for (const row of shown.subarray(begin, end)) {
    const line = add(body, "tr");
    for (const column of columns) {
      const cell = add(line, "td", cellText(column, row));
      cell.className = column.texts ? "text" : "";
      cell.dataset.name = column.name;
    }
  }
  const number = (value) => value.toLocaleString("en");
  byId("count").textContent = shown.length
    ? `Rows ${number(begin + 1)} to ${number(end)} of ${number(shown.length)}`
    : "No row matches";
  byId("previous").disabled = page === 0;
  byId("next").disabled = end === shown.length;
}

// A word matches a row if a text of the row holds it, or if it is the row's dimension.
function wordTest(word) {
  const tests = columns.map(({ name, texts, values }) => {
    if (!texts) return name === "dim" ? (row) => values[row] === Number(word) : null;
    const holds = texts.map((text) => text.toLowerCase().includes(word));
    return holds.includes(true) ? (row) => holds[values[row]] : null;
  }).filter(Boolean);
  return (row) => tests.some((test) => test(row));
}

function filter() {
  const tests = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean).map(wordTest);
  for (const [column, value] of chosen) tests.push((row) => column.values[row] === value);
  shown = tests.length ? order.filter((row) => tests.every((test) => test(row))) : order;
  page = 0;
  draw();
}

function sortBy(column, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  // Blanks go last either way, and equal rows keep their order.
  const keys = Float64Array.from(column.values, (value) =>
    value === null ? Infinity : Math.min(sign * value, Number.MAX_VALUE));
  order = Uint32Array.from(Array.from(order).sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0)));
  filter();
}

function addChoice(column) {
  const values = [...new Set(column.values)].filter((value) => value !== null).sort((a, b) => a - b);
  if (values.length < 2 || values.length > MOST_CHOICES) return;
  const select = add(byId("choices"), "select");
  select.setAttribute("aria-label", column.name);
  add(select, "option", `Any ${column.name}`);
  for (const value of values) add(select, "option", column.texts ? column.texts[value] : String(value));
  select.addEventListener("change", () => {
    if (select.selectedIndex) chosen.set(column, values[select.selectedIndex - 1]);
    else chosen.delete(column);
    filter();
  });
}

for (const column of columns) {
  const heading = add(byId("table").tHead.rows[0], "th");
  heading.className = column.texts ? "text" : "";
  add(heading, "button", column.name);
  heading.addEventListener("click", () => sortBy(column, heading));
  if (["problem", "dim", "start", "method", "status"].includes(column.name)) addChoice(column);
}
byId("search").addEventListener("input", filter);
byId("previous").addEventListener("click", () => { page -= 1; draw(); });
byId("next").addEventListener("click", () => { page += 1; draw(); });
draw();
