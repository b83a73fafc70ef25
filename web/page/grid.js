// The grid editor. The matrix takes `rows` by `columns` of its cells, from `top` and `left`.
import { button, element, scroller, toast } from "./elements.js";

const MOST = 40;
const STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 1 };

export class Grid {
  #grid = null;

  // `changed` gets the grid after each edit.
  constructor(place, changed) {
    this.place = place;
    this.changed = changed;
  }

  show(grid, excuse) {
    this.#grid = grid;
    if (grid) this.#draw();
    else this.place.replaceChildren(element("p", { class: "hint" }, excuse));
  }

  // Marks the cell that an error names, and returns it. The text has one line above the cells.
  mark(place) {
    for (const input of this.place.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
    if (!place || !this.#grid) return null;
    const skipsRelation = place.entry > this.#grid.columns ? 1 : 0;
    const column = place.column ?? (place.entry ?? 1) + skipsRelation;
    const input = this.#input(place.line - 2, column - 1);
    input?.setAttribute("aria-invalid", "true");
    return input;
  }

  #input(i, j) {
    return this.place.querySelector(`[data-cell="${i},${j}"]`);
  }

  #draw() {
    const { cells, top, rows, columns } = this.#grid;
    const lines = cells.map((line, i) => element("tr", {}, ...line.map((_, j) => element("td", {}, this.#cell(i, j)))));
    const titles = [...Array.from({ length: columns }, (_, j) => `x${j + 1}`), "", "b"];
    const head = !top && element("tr", {}, ...titles.map((title) => element(title ? "th" : "td", {}, title)));
    const resize = (label, change, isOff) =>
      button(label, () => this.#resize(label, change), { "aria-disabled": isOff && "true", "data-resize": label });
    this.place.replaceChildren(
      scroller("The grid", element("table", { class: "grid" }, head, ...lines)),
      element(
        "div",
        { class: "actions" },
        resize("Add row", this.#addRow, rows >= MOST),
        resize("Remove last row", this.#removeRow, rows <= 1),
        resize("Add unknown", this.#addColumn, columns >= MOST),
        resize("Remove last unknown", this.#removeColumn, columns <= 1),
      ),
    );
  }

  #cell(i, j) {
    const { cells, top, left, rows, columns } = this.#grid;
    const isEntry = i >= top && i < top + rows && j >= left && j < left + columns;
    const column = top ? cells[0][j] : j < columns ? `x${j + 1}` : ["relation", "b"][j - columns];
    return element("input", {
      value: cells[i][j],
      size: Math.min(14, Math.max(3, cells[i][j].length)),
      placeholder: isEntry && "ε",
      class: !isEntry && "aside",
      autocapitalize: "off",
      spellcheck: "false",
      "data-cell": `${i},${j}`,
      "aria-label": i < top ? `Heading ${j + 1}` : `Row ${i - top + 1}, ${column}`,
      oninput: (event) => {
        cells[i][j] = event.target.value;
        this.changed(this.#grid);
      },
      onpaste: (event) => this.#paste(event, i, j),
      onkeydown: (event) => {
        const next = event.key in STEPS && this.#input(i + STEPS[event.key], j);
        if (!next) return;
        event.preventDefault();
        next.focus();
        next.select();
      },
    });
  }

  // A block of cells from a sheet goes in from this cell on, if it fits.
  #paste(event, i, j) {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const block = text.split(/\r?\n/).map((line) => (text.includes("\t") ? line.split("\t") : line.trim().split(/\s+/)));
    const { cells, left, columns } = this.#grid;
    const end = j < left + columns ? left + columns : cells[0].length;
    if (i + block.length > cells.length || block.some((line) => j + line.length > end)) {
      return toast("That block does not fit here. Add rows or unknowns, or paste a whole table under Text.");
    }
    block.forEach((line, k) => cells[i + k].splice(j, line.length, ...line));
    this.#draw();
    this.#input(i, j).focus();
    this.changed(this.#grid);
  }

  #resize(label, change) {
    const control = () => this.place.querySelector(`[data-resize="${label}"]`);
    if (control().hasAttribute("aria-disabled")) return;
    change(this.#grid);
    this.#draw();
    control().focus();
    this.changed(this.#grid);
  }

  #addRow(grid) {
    const last = grid.top + grid.rows - 1;
    const line = grid.cells[last].map((cell, j) => (j >= grid.left && j < grid.left + grid.columns ? "eps" : cell));
    grid.rows += 1;
    if (grid.left && line[0]) line[0] = `new ${grid.rows}`;
    grid.cells.splice(last + 1, 0, line);
  }

  #removeRow(grid) {
    grid.rows -= 1;
    grid.cells.splice(grid.top + grid.rows, 1);
  }

  #addColumn(grid) {
    const cellFor = (i) => (i < grid.top ? `x${grid.columns + 1}` : i < grid.top + grid.rows ? "eps" : "");
    grid.cells.forEach((line, i) => line.splice(grid.left + grid.columns, 0, cellFor(i)));
    grid.columns += 1;
  }

  #removeColumn(grid) {
    grid.columns -= 1;
    for (const line of grid.cells) line.splice(grid.left + grid.columns, 1);
  }
}
