"use strict";

/** Makes an element. Children that are text stay text, which is why no script of the page ever sets HTML. */
function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter(child => child !== null && child !== undefined && child !== false));
  return element;
}

const note = text => el("p", { className: "note" }, text);
const swatch = colour => el("span", { className: "swatch", style: `background:${colour}` });

/** A labelled list to choose from; onChoice gets the index. */
function chooser(label, names, onChoice, chosen = 0) {
  const select = el("select", { ariaLabel: label, onchange: () => onChoice(select.selectedIndex) });
  for (const name of names) select.append(el("option", {}, name));
  select.selectedIndex = chosen;
  return el("label", { hidden: names.length < 2 }, label, select);
}

/** Columns are { title, value(row), format?, colour?(row) }. One with no format holds text. */
function table(columns, rows, heading = column => column.title) {
  const className = column => (column.format ? "" : "text");
  const cell = (column, row) => {
    const text = column.format ? column.format(column.value(row)) : column.value(row) ?? "";
    return el("td", { className: className(column), title: column.format ? "" : text }, column.colour && swatch(column.colour(row)), text);
  };
  return el("div", { className: "scroll" }, el("table", {},
    el("thead", {}, el("tr", {}, columns.map(column => el("th", { className: className(column), scope: "col" }, heading(column))))),
    el("tbody", {}, rows.map(row => el("tr", {}, columns.map(column => cell(column, row)))))));
}

/** A table to search, sort and choose a row from. It opens sorted by its last column, largest first. Rows have a key that outlasts them. */
function browser(searchLabel, columns, onChoice) {
  const firstRows = 10, furtherRows = 100;
  let rows = [], shown = firstRows, sortedBy = columns.at(-1), descending = true, chosenKey;
  const search = el("input", { type: "search", oninput: () => { shown = firstRows; draw(); } });
  const body = el("div");

  function sortBy(column) {
    [descending, sortedBy] = [column === sortedBy ? !descending : Boolean(column.format), column];
    draw();
    body.querySelector("th[aria-sort] button").focus();
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = sortedBy.format ? (a, b) => a - b : (a, b) => collator.compare(a ?? "", b ?? "");
    const found = rows
      .filter(row => columns.some(column => !column.format && (column.value(row) ?? "").toLowerCase().includes(wanted)))
      .sort((a, b) => (descending ? -1 : 1) * compare(sortedBy.value(a), sortedBy.value(b)));
    const listed = found.slice(0, shown);
    const grid = table(columns, listed, column => el("button", { onclick: () => sortBy(column) }, column.title));
    grid.querySelectorAll("th")[columns.indexOf(sortedBy)].ariaSort = descending ? "descending" : "ascending";
    const lines = [...grid.querySelectorAll("tbody tr")];
    const mark = row => {
      lines.forEach((line, index) => (line.ariaCurrent = String(listed[index] === row)));
      if (row) onChoice(row);
    };
    lines.forEach((line, index) => {
      const choose = () => { chosenKey = listed[index].key; mark(listed[index]); };
      Object.assign(line, { tabIndex: 0, onclick: choose, onkeydown: event => event.key === "Enter" && choose() });
    });
    const more = found.length > shown && el("button", { className: "more", onclick: () => { shown += furtherRows; draw(); } }, "Show more");
    body.replaceChildren(grid, el("p", { className: "note", hidden: listed.length === rows.length }, `${plain(listed.length)} of ${plain(rows.length)} shown. `, more));
    mark(found.find(row => row.key === chosenKey) ?? found[0]);
  }

  return {
    element: el("div", {}, el("div", { className: "controls" }, el("label", {}, searchLabel, search)), body),
    show(newRows) { rows = newRows; draw(); },
  };
}
